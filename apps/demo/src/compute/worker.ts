import { faultOf } from "./fault";
import type { Reply, Request } from "./protocol";
import { tasks } from "./tasks";

function reply(message: Reply): void {
  postMessage(message);
}

addEventListener("message", async ({ data: { name, input } }: MessageEvent<Request>) => {
  try {
    await tasks[name](input as never, (update: object) => reply({ kind: "update", update }));
    reply({ kind: "end" });
  } catch (error) {
    reply({ kind: "end", fault: faultOf(error) });
  }
});
