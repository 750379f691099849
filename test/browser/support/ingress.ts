import { once } from "node:events";
import { createServer } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { onTestFinished } from "vitest";

const PREFIX = "/api/hassio_ingress/test-session";

/** Home Assistant's own page: it sets its theme on the root element, and frames the add-on. */
const hostPage = (hash) => `<!doctype html>
<link rel="icon" href="data:,">
<body style="margin:0">
<iframe src="${PREFIX}/${hash}" style="display:block;border:0;width:100%;height:100vh"></iframe>`;

/** A proxy on loopback that hands requests to the service the way the Supervisor does. */
export async function startIngress(world, { user, hash }) {
  function forward(request) {
    const url = new URL(request.url);
    if (url.pathname === "/") {
      return new Response(hostPage(hash), { headers: { "content-type": "text/html" } });
    }
    if (!url.pathname.startsWith(`${PREFIX}/`)) return new Response("Not ours", { status: 404 });
    const headers = new Headers(request.headers);
    headers.set("x-ingress-path", PREFIX);
    headers.set("x-remote-user-id", user);
    headers.set("x-forwarded-host", url.host);
    headers.set("x-forwarded-for", "127.0.0.1");
    const path = url.pathname.slice(PREFIX.length) + url.search;
    const init = { method: request.method, headers, body: request.body, duplex: "half" };
    return world.app.request(path, init, { peer: "172.30.32.2" });
  }
  const server = createServer(getRequestListener(forward, { overrideGlobalObjects: false }));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const origin = `http://127.0.0.1:${server.address().port}`;
  return { origin, panelUrl: `${origin}${PREFIX}/${hash}` };
}
