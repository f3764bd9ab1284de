import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import sirv from "sirv";

/** Serves the built site on loopback, under a path of its own, as a static host would. */
export async function serveSite(isIsolated) {
  const prefix = "/some/where";
  const files = sirv(fileURLToPath(new URL("../dist", import.meta.url)), { maxAge: 600 });
  const server = createServer((request, response) => {
    if (isIsolated) {
      response.setHeader("Cross-Origin-Opener-Policy", "same-origin");
      response.setHeader("Cross-Origin-Embedder-Policy", "require-corp");
    }
    if (!request.url.startsWith(`${prefix}/`)) return response.writeHead(404).end();
    request.url = request.url.slice(prefix.length);
    files(request, response);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}${prefix}/`,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
