import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { connectAsync } from "mqtt";
import { onTestFinished, vi } from "vitest";
import { stringify } from "yaml";
import { readEnvironment } from "../../src/cli/environment.ts";
import { startService } from "../../src/cli/service/service.ts";
import { startEmbeddedBroker } from "../../src/hass/embedded-broker.ts";
import { fakeClock } from "./clock.ts";
import { scratchFolder } from "./folders.ts";
import { secretSearch } from "./secret-search.ts";
import { mockSupervisor } from "./supervisor.ts";

export const BROKER_PASSWORD = "broker-test-password";

export const eventually = (check) => vi.waitFor(check, { timeout: 15_000, interval: 10 });

/** Listens to the broker as Home Assistant would. */
async function listener(url, secrets) {
  const client = await connectAsync(url, { reconnectPeriod: 50 });
  const messages = [];
  const latest = new Map();
  client.on("error", () => {});
  client.on("message", (topic, payload) => {
    messages.push({ topic, payload: payload.toString() });
    latest.set(topic, payload.toString());
    secrets.look("MQTT", `${topic} ${latest.get(topic)}`);
  });
  await client.subscribeAsync("#");
  const json = (topic) => (latest.get(topic) ? JSON.parse(latest.get(topic)) : undefined);
  return {
    client,
    messages,
    latest,
    entity: (key, home = "home") => json(`wattwhen/${home}/${key}`),
    state: (key, home = "home") => json(`wattwhen/${home}/${key}`)?.state,
    discovery: (home = "home") => json(`homeassistant/device/wattwhen_${home}/config`),
    on: (topic) => messages.filter((m) => m.topic === topic).map((m) => m.payload),
    command: (key, payload, home = "home") =>
      client.publishAsync(`wattwhen/${home}/${key}/set`, payload),
  };
}

/** Searches every HTTP reply of the service, and gives a way to tell whether it still runs. */
function searchReplies(service, app, secrets) {
  const { stop } = service;
  const answer = app.fetch;
  let isRunning = true;
  app.fetch = async (request, ...rest) => {
    const response = await answer(request, ...rest);
    const look = (body) => secrets.look(request.url, `${[...response.headers]} ${body}`);
    // Not awaited, so that a reply that streams is handed on as it comes.
    response
      .clone()
      .text()
      .then(look, () => {});
    return response;
  };
  service.stop = () => {
    isRunning = false;
    return stop.call(service);
  };
  return () => isRunning;
}

/**
 * The add-on with a real broker and store, a mock Supervisor, and a clock that the test moves.
 * The test fails if a secret shows in the log, on the broker, in a reply or in a message to Core.
 */
export async function createWorld(now, supervisorOptions = {}) {
  const folder = scratchFolder();
  const clock = fakeClock(now);
  let broker = await startEmbeddedBroker(0);
  const port = Number(new URL(broker.url).port);
  const login = { host: "127.0.0.1", port, username: "addons", password: BROKER_PASSWORD };
  const supervisor = await mockSupervisor({ broker: login, ...supervisorOptions });
  const secrets = secretSearch(BROKER_PASSWORD);
  const mqtt = await listener(broker.url, secrets);
  const settingsPath = join(folder, "settings.yaml");
  const log = [];
  const suppliers = [];
  const standIns = new Map();
  let isRunning = () => false;

  const world = {
    folder,
    settingsPath,
    clock,
    supervisor,
    login,
    mqtt,
    log,
    secrets,
    service: undefined,
    app: undefined,
    /** Starts a mock supplier on this world's clock. It also answers for the real one's origin. */
    async supplier(mock, options = {}) {
      const supplier = await mock({ now: clock.now, ...options });
      suppliers.push(supplier);
      standIns.set(supplier.realOrigin, supplier.url);
      return supplier;
    },
    /** Takes a list of homes, or the text of the file. */
    writeSettings(homes) {
      writeFileSync(
        settingsPath,
        typeof homes === "string" ? homes : stringify({ version: 1, homes }),
      );
    },
    readSettings: () => readFileSync(settingsPath, "utf8"),
    async start(homes, { online = true, env = {} } = {}) {
      if (homes) world.writeSettings(homes);
      secrets.add(env.WATTWHEN_API_TOKEN);
      world.service = await startService({
        dataFolder: folder,
        settingsPath,
        port: 0,
        panelFolder: join(folder, "panel"),
        environment: readEnvironment(
          { ...supervisor.env, WATTWHEN_METER_FOLDER: join(folder, "meters"), ...env },
          folder,
        ),
        localZone: "UTC",
        standIns,
        clock,
        write(line) {
          log.push(line);
          secrets.look("the log", line);
        },
      });
      world.app = await world.service.app();
      isRunning = searchReplies(world.service, world.app, secrets);
      await world.service.coordinator.idle();
      if (online) await world.until("wattwhen/status", "online");
    },
    async stop() {
      await world.service.stop();
      await world.until("wattwhen/status", "offline");
    },
    async restart(homes) {
      await world.stop();
      await world.start(homes);
    },
    async restartBroker() {
      await broker.stop();
      mqtt.latest.clear();
      broker = await startEmbeddedBroker(port);
    },
    until: (topic, payload) =>
      eventually(() => {
        if (mqtt.latest.get(topic) !== payload) throw new Error(`${topic} is not "${payload}"`);
      }),
    advanceTo: (time) => clock.advanceTo(time, () => world.service.coordinator.idle()),
    /** Moves the clock without the ticks between, then lets the service look at it. */
    async skipTo(time) {
      clock.jumpTo(time);
      world.service.coordinator.tick();
      await world.service.coordinator.idle();
    },
    /** Fetches now the past prices that come in the background, for a test that counts requests. */
    async fillHistory() {
      for (const home of world.service.coordinator.homes) {
        await home.features.forecast.prepare(clock.now());
      }
    },
    /** Waits until all that was published has arrived. */
    async flush() {
      const count = mqtt.on("wattwhen/status").length;
      await mqtt.client.publishAsync("homeassistant/status", "online");
      await eventually(() => {
        if (mqtt.on("wattwhen/status").length === count) throw new Error("nothing was republished");
      });
    },
    /** A request as ingress hands it on: from the Supervisor's address, for a signed-in user. */
    async request(
      path,
      { method = "GET", body, user = "owner", peer = "172.30.32.2", headers } = {},
    ) {
      const payload =
        body === undefined || body instanceof Uint8Array ? body : JSON.stringify(body);
      const init = { method, body: payload, headers: { "x-remote-user-id": user, ...headers } };
      const response = await world.app.request(path, init, { peer });
      const text = await response.text();
      const isJson = response.headers.get("content-type")?.includes("json");
      return {
        status: response.status,
        headers: response.headers,
        text,
        body: isJson ? JSON.parse(text) : undefined,
      };
    },
    notifications: () => [...supervisor.notifications.values()],
    logged: (pattern) => log.filter((line) => pattern.test(line)),
  };
  onTestFinished(async () => {
    if (isRunning()) await world.request("/api/diagnostics");
    await world.service?.stop();
    await mqtt.client.endAsync(true);
    await Promise.all([broker.stop(), supervisor.close(), ...suppliers.map((s) => s.close())]);
    for (const message of supervisor.received.filter(({ type }) => type !== "auth")) {
      secrets.look("a message to Home Assistant", JSON.stringify(message));
    }
    secrets.conclude();
  });
  return world;
}
