import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Aedes } from "aedes";
import { connectAsync, MqttClient } from "mqtt";
import { stringify } from "yaml";
import { readEnvironment } from "../../src/cli/environment.ts";
import { startService } from "../../src/cli/service/service.ts";
import { mockSupervisor } from "../support/supervisor.ts";

const PATIENCE_MS = 60_000;
const MARK = "soak/mark";
const STATUS = "wattwhen/status";
const AVAILABILITY = "wattwhen/home/availability";
const PRICE = "wattwhen/home/current_electricity_price_energy_dashboard";
const BEST = "wattwhen/home/best_price_period";
const PEAK = "wattwhen/home/peak_price_period";
const PLAN = "wattwhen/home/plan_washer";
const BIRTH = "homeassistant/status";
const WATCHED = [MARK, STATUS, AVAILABILITY, PRICE, BEST, PEAK, PLAN];

async function until(what, isDone) {
  const deadline = Date.now() + PATIENCE_MS;
  while (!isDone()) {
    if (Date.now() > deadline) throw new Error(`Waited in vain for ${what}`);
    await sleep(5);
  }
}

/** Keeps nothing over a restart. Without `noDelay` every quarter would wait for an ACK. */
async function startBroker(port) {
  const broker = await Aedes.createBroker();
  const server = createServer({ noDelay: true }, broker.handle);
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    port: server.address().port,
    async stop() {
      await new Promise((done) => broker.close(done));
      await new Promise((done) => server.close(done));
    },
  };
}

async function startListener(port) {
  const client = await connectAsync(`mqtt://127.0.0.1:${port}`, { reconnectPeriod: 0 });
  const listener = { client, latest: new Map(), onMark: undefined };
  client.on("message", (topic, payload, { retain }) => {
    if (topic !== MARK) listener.latest.set(topic, payload.toString());
    else if (!retain) listener.onMark();
  });
  await client.subscribeAsync(WATCHED);
  return listener;
}

/** A mark sent down the service's own connection arrives after all that it has published. */
function watchServiceClient() {
  const { publish } = MqttClient.prototype;
  const watch = { client: undefined, end: () => Object.assign(MqttClient.prototype, { publish }) };
  MqttClient.prototype.publish = function (topic, ...rest) {
    if (topic === STATUS) watch.client = this;
    return publish.call(this, topic, ...rest);
  };
  return watch;
}

/** The service as an add-on, with its store on disk, a broker, and a listener as Home Assistant. */
export async function install({ source, forecast }, clock) {
  const folder = mkdtempSync(join(tmpdir(), "wattwhen-soak-"));
  const settingsPath = join(folder, "settings.yaml");
  const homes = [{ name: "Home", source, forecast, plans: [{ name: "Washer", duration: "2h" }] }];
  writeFileSync(settingsPath, stringify({ version: 1, homes }));
  let broker = await startBroker(0);
  let listener = await startListener(broker.port);
  let service;
  const watch = watchServiceClient();
  const supervisor = await mockSupervisor({ broker: { host: "127.0.0.1", port: broker.port } });
  const env = { ...supervisor.env, WATTWHEN_METER_FOLDER: join(folder, "meters") };
  const online = () => until("the service", () => listener.latest.get(STATUS) === "online");

  const installation = {
    idle: () => service.coordinator.idle(),
    nextFetchAt: () => service.coordinator.homes[0].prices.nextFetchAt(clock.now()),
    forecast: () => service.coordinator.homes[0].snapshot(clock.now()).forecast,
    async start() {
      service = await startService({
        dataFolder: folder,
        settingsPath,
        port: 0,
        panelFolder: join(folder, "panel"),
        environment: readEnvironment(env, folder),
        localZone: "UTC",
        clock,
        write: () => {},
      });
      await installation.idle();
      await online();
    },
    async stop() {
      await service.stop();
      await until("the goodbye", () => listener.latest.get(STATUS) === "offline");
    },
    async restartBroker() {
      await listener.client.endAsync(true);
      await broker.stop();
      broker = await startBroker(broker.port);
      listener = await startListener(broker.port);
      await online();
    },
    /** It forgets every state, so only the answer to its birth message can bring them back. */
    async restartHomeAssistant() {
      supervisor.received.length = 0;
      supervisor.dropConnections();
      listener.latest.clear();
      await listener.client.publishAsync(BIRTH, "online");
      await online();
      await until("a new login", () => supervisor.received.some(({ type }) => type === "auth"));
    },
    /** What Home Assistant shows once all has arrived. */
    async look() {
      await new Promise((arrived, fail) => {
        const timer = setTimeout(() => fail(new Error("The mark was lost")), PATIENCE_MS);
        listener.onMark = () => arrived(clearTimeout(timer));
        watch.client.publish(MARK, "mark", { retain: true });
      });
      supervisor.received.length = 0;
      const { latest } = listener;
      const isAvailable = [STATUS, AVAILABILITY].every((topic) => latest.get(topic) === "online");
      const read = (topic) => (isAvailable ? JSON.parse(latest.get(topic) ?? "null") : null);
      const periods = { best: read(BEST), peak: read(PEAK) };
      return { price: read(PRICE)?.state ?? null, periods, plan: read(PLAN) };
    },
    async remove() {
      await service?.stop();
      watch.end();
      await listener.client.endAsync(true);
      await Promise.all([broker.stop(), supervisor.close()]);
      rmSync(folder, { recursive: true });
    },
  };
  return installation;
}
