import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { WebSocket, WebSocketServer } from "ws";

export const SUPERVISOR_TOKEN = "supervisor-test-token-0123456789";

const USERS = [
  { id: "owner", is_owner: true, group_ids: ["system-admin"] },
  { id: "guest", is_owner: false, group_ids: ["system-users"] },
];

/**
 * The Supervisor's API on loopback. `broker` is `{ host, port, username, password }`, if one is
 * installed. With `core` (`{ url, token }`) its proxies lead to a real Home Assistant; without, the
 * websocket answers the few commands that every start sends, and those in `commands`.
 * `states` are its entities, as `get_states` lists them. `editor` answers in place of Core's editor of
 * automations and scripts: it takes the method, the path and the body, and gives a status and a body.
 */
export async function mockSupervisor(options = {}) {
  const state = {
    config: { time_zone: "Europe/Berlin", currency: "EUR", language: "en", state: "RUNNING" },
    commands: {},
    ...options,
  };
  const notifications = new Map();
  const received = [];
  const subscriptions = [];
  const stateSubscribers = new Set();
  const server = createServer((request, response) => answerHttp(request, response, state));
  const sockets = new WebSocketServer({ server, path: "/core/api/websocket" });
  sockets.on("connection", (socket) => {
    if (state.core) return forward(socket, state.core);
    const send = (message) => socket.send(JSON.stringify(message));
    const senders = new Map();
    socket.once("close", () => {
      for (const sendStates of senders.values()) stateSubscribers.delete(sendStates);
    });
    send({ type: "auth_required" });
    socket.on("message", (data) => {
      const message = JSON.parse(String(data));
      received.push(message);
      if (message.type === "subscribe_events") subscriptions.push({ ...message, send });
      if (message.type === "unsubscribe_events")
        stateSubscribers.delete(senders.get(message.subscription));
      send(answerCommand(message, state, notifications));
      if (message.type !== "subscribe_entities" || !state.states) return;
      const sendStates = () => send(statesEvent(message, state));
      stateSubscribers.add(sendStates);
      senders.set(message.id, sendStates);
      sendStates();
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}`;
  const dropConnections = () => {
    for (const socket of sockets.clients) socket.terminate();
  };
  return {
    url,
    env: { SUPERVISOR_TOKEN, WATTWHEN_SUPERVISOR_URL: url, WATTWHEN_LISTEN: "127.0.0.1" },
    notifications,
    received,
    dropConnections,
    set: (changes) => void Object.assign(state, changes),
    /** Replaces the entities, and tells those who have subscribed to them. */
    pushStates(states) {
      state.states = states;
      for (const sendStates of stateSubscribers) sendStates();
    },
    fire(event_type, data = {}) {
      for (const { id, send } of subscriptions.filter((s) => s.event_type === event_type)) {
        send({ id, type: "event", event: { event_type, data } });
      }
    },
    async close() {
      dropConnections();
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

async function answerHttp(request, response, { broker, core, editor }) {
  const reply = (status, body) =>
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  if (request.headers.authorization !== `Bearer ${SUPERVISOR_TOKEN}`) return reply(401, {});
  if (request.url === "/services/mqtt") {
    if (!broker) return reply(400, { result: "error", message: "Service not enabled" });
    return reply(200, { result: "ok", data: { ssl: false, protocol: "3.1.1", ...broker } });
  }
  if (editor && request.url.startsWith("/core/api/config/")) {
    return reply(...editor(request.method, request.url, await text(request)));
  }
  if (!core || !request.url.startsWith("/core/api/")) return reply(502, {});
  const answer = await fetch(core.url + request.url.slice("/core".length), {
    method: request.method,
    headers: { authorization: `Bearer ${core.token}`, "content-type": "application/json" },
    body: (await text(request)) || undefined,
  }).catch(() => undefined);
  response.writeHead(answer?.status ?? 502).end(await answer?.text());
}

function forward(socket, core) {
  const upstream = new WebSocket(`${core.url.replace("http", "ws")}/api/websocket`);
  const opened = once(upstream, "open").catch(() => {});
  upstream.on("message", (data) => socket.send(String(data)));
  upstream.on("error", () => socket.terminate());
  upstream.on("close", () => socket.terminate());
  socket.on("close", () => upstream.terminate());
  socket.on("message", async (data) => {
    await opened;
    if (upstream.readyState !== WebSocket.OPEN) return;
    upstream.send(String(data).replace(SUPERVISOR_TOKEN, core.token));
  });
}

function statesEvent({ id, entity_ids }, { states }) {
  const wanted = states.filter(({ entity_id }) => entity_ids.includes(entity_id));
  const entries = wanted.map((one) => [
    one.entity_id,
    { s: one.state, a: one.attributes, lu: Date.parse(one.last_updated) / 1000 },
  ]);
  return { id, type: "event", event: { a: Object.fromEntries(entries) } };
}

function answerCommand(message, state, notifications) {
  const { id, type, domain, service, service_data: data } = message;
  const result = (value) => ({ id, type: "result", success: true, result: value });
  if (type === "auth") {
    const isKnown = message.access_token === SUPERVISOR_TOKEN;
    return { type: isKnown ? "auth_ok" : "auth_invalid", ha_version: "2026.11.0" };
  }
  if (type in state.commands) return result(state.commands[type](message));
  if (type === "config/auth/list") return result(USERS);
  if (state.states && type === "get_states") return result(state.states);
  if (state.states && type === "subscribe_entities") return result(null);
  if (type === "ping") return { id, type: "pong" };
  if (type === "get_config") return result(state.config);
  if (["supported_features", "subscribe_events", "unsubscribe_events"].includes(type))
    return result(null);
  if (type === "persistent_notification/get") {
    return result([...notifications.keys()].map((notification_id) => ({ notification_id })));
  }
  if (domain === "persistent_notification") {
    if (service === "create") notifications.set(data.notification_id, data.message);
    else notifications.delete(data.notification_id);
    return result({});
  }
  const error = { code: "unknown_command", message: "Unknown command." };
  return { id, type: "result", success: false, error };
}
