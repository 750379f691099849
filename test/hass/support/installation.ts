import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { connectAsync } from "mqtt";
import { secretSearch } from "../../support/secret-search.ts";
import { startCore } from "./core.ts";
import { startMosquitto } from "./mosquitto.ts";
import { bundleInto, serve } from "./wattwhen.ts";

const REPORTS = ["/api/diagnostics", "/api/status", "/api/homes"];

/**
 * Starts Mosquitto and a new Home Assistant Core. Options:
 * - `location`: keys of `homeassistant:`, such as `time_zone`, `currency` and `language`
 * - `recorder`: keys of `recorder:`
 * - `configuration`: text added to configuration.yaml
 * - `files`: other files of Core's folder, as `{ path: text }`
 */
export async function startInstallation(options = {}) {
  // The bundle has to lie in the checkout to find libsql and the translations.
  mkdirSync("out", { recursive: true });
  const root = mkdtempSync(resolve("out/hass-"));
  const broker = await startMosquitto(root);
  const hass = await startCore(join(root, "core"), broker, options);
  const secrets = secretSearch(hass.token, broker.password);
  const listener = await connectAsync(broker.url, { reconnectPeriod: 200 });
  listener.on("error", () => {});
  listener.on("message", (topic, payload) => secrets.look("MQTT", `${topic} ${payload}`));
  await listener.subscribeAsync("#");
  const servers = [];
  let program;

  return {
    hass,
    broker,
    /** Pass an earlier run's `folder` to start again with its data and settings. */
    async startWattwhen({ settings, now, env, folder = join(root, `wattwhen-${servers.length}`) }) {
      program ??= bundleInto(join(root, "dist"));
      const connection = {
        WATTWHEN_HASS_URL: hass.url,
        WATTWHEN_HASS_TOKEN: hass.token,
        WATTWHEN_MQTT_URL: broker.url,
      };
      const server = await serve(program, {
        folder,
        settings,
        now,
        env: { ...connection, ...env },
      });
      servers.push(server);
      return server;
    },
    async stop() {
      for (const url of servers.flatMap(({ url }) => REPORTS.map((path) => url + path))) {
        // One that a test has stopped gives no reply.
        const reply = await fetch(url).catch(() => undefined);
        if (reply) secrets.look(url, await reply.text());
      }
      await listener.endAsync(true);
      hass.close();
      await Promise.all([...servers, hass, broker].map((part) => part.stop("SIGKILL")));
      rmSync(root, { recursive: true });
      secrets.look("Core's log", hass.log());
      for (const server of servers) secrets.look("the add-on's output", server.output());
      secrets.conclude();
    },
  };
}
