import type { VNode } from "preact";
import { Card } from "../../ui/card";
import { CopyButton } from "../../ui/copy-button";

/** Splitting by this puts strings and keywords at the odd places. */
const TOKENS = /("(?:[^"\\]|\\.)*"|\b(?:import|from|const|await|new|function|type|void)\b)/;

/** The TypeScript that repeats the run. */
export function CodeCard({ code }: { code: string }): VNode {
  return (
    <Card title="Repeat it in TypeScript" actions={<CopyButton label="Copy code" text={code} />}>
      <pre>
        <code>
          {code.split(TOKENS).map((text, k) => (
            <span key={k} class={k % 2 === 0 ? undefined : text[0] === '"' ? "string" : "keyword"}>
              {text}
            </span>
          ))}
        </code>
      </pre>
    </Card>
  );
}
