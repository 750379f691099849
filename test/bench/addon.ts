// The bundled add-on as a process of its own, beside Mosquitto and mocks on loopback.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { stringify } from "yaml";
import { startMosquitto } from "../hass/support/mosquitto.ts";
import { freePort, startProcess } from "../support/process.ts";
import { mockSupervisor } from "../support/supervisor.ts";

const PATIENCE_MS = 120_000;
const MS_PER_CLOCK_TICK = 10;

export function residentMegabytes(pid) {
  return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
}

/** Of all the threads of a process, since it began. */
export function processorMs(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) * MS_PER_CLOCK_TICK;
}

/** A running clock that shows `time` now. */
export function shiftedClock(time) {
  const shift = time - Date.now();
  return { shift, now: () => Date.now() + shift };
}

/** Notes every message that the broker passes on, with the time of its arrival. */
async function listenTo(broker) {
  const client = await broker.connect();
  const messages = [];
  client.on("message", (topic, payload) => messages.push({ topic, payload, at: Date.now() }));
  await client.subscribeAsync("#");
  return { client, messages };
}

function launch({ folder, env, port, clock }) {
  // With --now, the clock would start at a moment that cannot be seen from outside.
  const shifting = join(folder, "clock.cjs");
  writeFileSync(shifting, `const { now } = Date; Date.now = () => now() + ${clock.shift};`);
  const serve = ["dist/wattwhen.js", "serve", "--data", folder, "--port", String(port)];
  return startProcess(process.execPath, ["--require", shifting, ...serve], {
    env: { PATH: process.env.PATH, WATTWHEN_LOOPBACK_ONLY: "1", ...env },
  });
}

/**
 * `core` holds options of the mock Supervisor. Its ingress admits only its own address, so the panel
 * can be reached only `standAlone`. `close` stops and removes all that was started.
 */
export async function installAddon(homes, { core = {}, standAlone = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "wattwhen-"));
  // By default Mosquitto drops messages for a listener that is 1,000 behind.
  const broker = await startMosquitto(folder, "max_queued_messages 0\n");
  const { username, password } = broker;
  const login = { host: "127.0.0.1", port: broker.port, username, password };
  const supervisor = await mockSupervisor({ ...core, broker: login });
  const { client, messages } = await listenTo(broker);
  const port = await freePort();
  const direct = {
    WATTWHEN_MQTT_URL: broker.url,
    WATTWHEN_HASS_URL: `${supervisor.url}/core`,
    WATTWHEN_HASS_TOKEN: supervisor.env.SUPERVISOR_TOKEN,
  };
  const meters = { WATTWHEN_METER_FOLDER: join(folder, "meters") };
  const env = standAlone ? direct : { ...supervisor.env, ...meters };
  writeFileSync(join(folder, "settings.yaml"), stringify({ version: 1, homes }));
  let running;

  return {
    folder,
    url: `http://127.0.0.1:${port}`,
    /** Since the latest start. */
    messages,
    start(clock) {
      messages.length = 0;
      running = launch({ folder, env, port, clock });
      return running;
    },
    async until(what, isDone, pauseMs = 100) {
      for (const deadline = Date.now() + PATIENCE_MS; !isDone(); await sleep(pauseMs)) {
        const isHopeless = Date.now() > deadline || !existsSync(`/proc/${running.pid}`);
        if (isHopeless) throw new Error(`No ${what}. It printed:\n${running.output()}`);
      }
    },
    async close() {
      await running?.stop();
      client.end(true);
      await Promise.all([broker.stop(), supervisor.close()]);
      rmSync(folder, { recursive: true });
    },
  };
}

/** The messages that give one of the entities with this key a value. */
export function valuesOf(messages, key) {
  return messages.filter(
    ({ topic, payload }) => topic.endsWith(`/${key}`) && JSON.parse(payload).state !== null,
  );
}
