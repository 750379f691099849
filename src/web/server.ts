import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import { InputError, messageOf } from "../core/errors.ts";
import type { App } from "./app.ts";

export interface WebServer {
  readonly port: number;
  stop(): Promise<void>;
}

async function listenerFor(app: App): Promise<RequestListener> {
  const { getRequestListener } = await import("@hono/node-server");
  return getRequestListener(
    (request, { incoming }) => app.fetch(request, { peer: incoming.socket.remoteAddress }),
    { overrideGlobalObjects: false },
  );
}

/** `app` is asked for at the first request. */
export async function startWebServer(
  app: () => Promise<App>,
  address: string,
  port: number,
): Promise<WebServer> {
  let listener: Promise<RequestListener> | undefined;
  const server = createServer(async (request, response) => {
    listener ??= app().then(listenerFor);
    (await listener)(request, response);
  });
  try {
    await once(server.listen(port, address), "listening");
  } catch (error) {
    throw new InputError(`Port ${port} cannot be used (${messageOf(error)}); give another --port`);
  }
  const bound = server.address();
  return {
    port: bound !== null && typeof bound === "object" ? bound.port : port,
    async stop() {
      server.closeAllConnections();
      await new Promise((done) => server.close(done));
    },
  };
}
