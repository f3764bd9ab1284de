import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Page, PageProps } from "../shell/page";
import { Card, Facts } from "../ui/card";
import { formatCount, formatTime } from "../ui/format";
import { Slider } from "../ui/inputs";
import { Group, Workspace } from "../ui/workspace";
import { draw, nearestPoint, placeOf } from "./draw";
import { type ClothKey, clothDefaults, RANGES } from "./settings";
import type { Grip } from "./sheet";
import type { Answer, Frame } from "./worker";

/** The milliseconds for which the figures stand, so that they can be read. */
const PAUSE = 400;

function Figures({ frame: { places, times } }: { frame: Frame }): VNode {
  const facts = {
    Unknowns: formatCount(places.length),
    Assemble: formatTime(times.assemble),
    Factor: formatTime(times.factor),
    Solve: formatTime(times.solve),
  };
  return <Facts facts={facts} />;
}

function ClothView(page: PageProps<ClothKey>): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const live = useRef<{ settings: typeof page.settings; grip?: Grip; frame?: Frame }>({
    settings: page.settings,
  }).current;
  live.settings = page.settings;
  const [{ frame, fault }, setShown] = useState<Answer>({});
  const [round, setRound] = useState(0);

  useLayoutEffect(() => {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    let [request, shownAt] = [0, -Infinity];
    function ask(): void {
      // Behind another page, the cloth rests.
      if (canvas.current?.offsetParent)
        worker.postMessage({ settings: live.settings, grip: live.grip });
      else request = requestAnimationFrame(ask);
    }
    worker.onmessage = ({ data }: MessageEvent<Answer>) => {
      live.frame = data.frame;
      if (canvas.current && data.frame) draw(canvas.current, data.frame);
      if (performance.now() > shownAt + PAUSE) {
        shownAt = performance.now();
        setShown(data);
      }
      request = requestAnimationFrame(ask);
    };
    worker.onerror = ({ message }) =>
      setShown({
        fault: { message: `The worker stopped: ${message || "it could not be loaded"}.` },
      });
    ask();
    return () => {
      cancelAnimationFrame(request);
      worker.terminate();
    };
  }, [live, round]);

  function grab(event: PointerEvent): void {
    if (!canvas.current || !live.frame) return;
    canvas.current.setPointerCapture(event.pointerId);
    const { x, y } = placeOf(canvas.current, event);
    live.grip = { point: nearestPoint(live.frame, x, y), x, y };
  }
  function pull(event: PointerEvent): void {
    if (canvas.current && live.grip)
      live.grip = { ...live.grip, ...placeOf(canvas.current, event) };
  }
  function letGo(): void {
    live.grip = undefined;
  }

  const restart = (): void => setRound(round + 1);
  const status = fault ? "failed" : frame ? "done" : "running";
  const controls = (
    <Group title="Cloth">
      <Slider name="side" label="Points along a side" range={RANGES.side} />
      <Slider name="stiffness" label="Stiffness" range={RANGES.stiffness} step={10} />
    </Group>
  );
  const again = (
    <button type="button" onClick={restart}>
      Hang it again
    </button>
  );
  return (
    <Workspace
      page={page}
      task={{ state: frame, status, fault, isStale: false, restart, cancel: restart }}
      controls={controls}
    >
      <Card
        title="Cloth"
        actions={again}
        caption="Drag it. Every frame assembles a new matrix, factors it and solves."
      >
        <canvas
          ref={canvas}
          class="stage cloth"
          role="img"
          aria-label="A cloth that hangs from five pins"
          onPointerDown={grab}
          onPointerMove={pull}
          onLostPointerCapture={letGo}
        />
        {frame && <Figures frame={frame} />}
      </Card>
    </Workspace>
  );
}

/** A cloth to drag, which is factored in every frame. */
export const clothPage: Page = {
  path: "cloth",
  section: "Cloth",
  title: "Cloth",
  defaults: clothDefaults,
  View: ClothView,
};
