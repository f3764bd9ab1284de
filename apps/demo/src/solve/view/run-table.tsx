import type { VNode } from "preact";
import { formatCount, formatNumber, formatTime } from "../../ui/format";
import { seriesColor } from "../../ui/legend";
import type { Run } from "../state";

/** What the table of runs is told. */
export interface RunTableProps {
  readonly runs: readonly Run[];
  readonly isRunning: boolean;
  /** The run whose solution and spectrum are on show. */
  readonly shown: number;
  onShow(index: number): void;
}

function Outcome({ run: { status }, isRunning }: { run: Run; isRunning: boolean }): VNode {
  if (status === "waiting" || status === "preparing" || status === "running")
    return <span class="badge">{isRunning ? status : "cancelled"}</span>;
  const words = status === "max-iterations" ? "step limit" : status;
  return <span class={status === "converged" ? "badge good" : "badge bad"}>{words}</span>;
}

/** What `solve` tried, and why a run ended as it did. */
function Remarks({ run: { attempts = [], message } }: { run: Run }): VNode {
  return (
    <>
      {attempts.length > 0 && (
        <ol class="attempts" aria-label="Attempts">
          {attempts.map(({ call, reason }, k) => (
            <li key={k}>
              <code>{call}</code> <span>{reason}</span>
            </li>
          ))}
        </ol>
      )}
      {message && <p class="remark">{message}</p>}
    </>
  );
}

/** A row for each run, which also serves as the plot's legend. */
export function RunTable({ runs, isRunning, shown, onShow }: RunTableProps): VNode {
  return (
    <>
      <div class="scroll">
        <table aria-label="Runs">
          <thead>
            <tr>
              <th>Method</th>
              <th class="left">Outcome</th>
              <th>Steps</th>
              <th class="optional">Products</th>
              <th class="optional">Residual</th>
              <th>Time</th>
            </tr>
          </thead>
          <tbody>
            {runs.map((run, k) => {
              const last = run.samples.at(-1);
              return (
                <tr key={k}>
                  <th scope="row">
                    <label class="pick" style={{ color: seriesColor(k) }}>
                      <input
                        type="radio"
                        name="run"
                        checked={k === shown}
                        onChange={() => onShow(k)}
                      />
                      <span>{run.name}</span>
                    </label>
                  </th>
                  <td class="left">
                    <Outcome run={run} isRunning={isRunning} />
                  </td>
                  <td>{last && formatCount(last.iteration)}</td>
                  <td class="optional">{last && formatCount(last.matvecs)}</td>
                  <td class="optional">{last && formatNumber(last.relativeResidual, 2)}</td>
                  <td>{last && formatTime(last.time)}</td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
      {runs[shown] && <Remarks run={runs[shown]} />}
    </>
  );
}
