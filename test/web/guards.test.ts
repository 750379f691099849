import { expect, test } from "vitest";
import { ACTIONS } from "../../src/actions/catalogue.ts";
import { MAX_METER_FILE_MEGABYTES } from "../../src/core/meters/files/meter-file.ts";
import { MAX_JSON_BYTES } from "../../src/web/http.ts";
import { mockOctopus, OCTOPUS_ACCOUNT, OCTOPUS_KEY } from "../support/octopus.ts";
import { SUPERVISOR_TOKEN } from "../support/supervisor.ts";
import { mockTibber, TIBBER_HOME_ID, TIBBER_TOKEN } from "../support/tibber.ts";
import { BROKER_PASSWORD, createWorld } from "../support/world.ts";

const API_TOKEN = "api-test-token-0123456789";
const SECRETS = [TIBBER_TOKEN, OCTOPUS_KEY, SUPERVISOR_TOKEN, BROKER_PASSWORD, API_TOKEN];
/** They take a body but change no setting, so every user may call them. */
const OPEN_POSTS = [
  "/usage_engine/:route",
  "/usage_engine/homes/:home/:route",
  "/usage_engine/*",
  "/api/actions/:name",
  "/api/homes/:home/dashboard/card",
  "/api/homes/:home/battery/replay",
  "/api/homes/:home/replay",
];
const PARAMETERS = { ":home": ["home", "flat"], ":name": ACTIONS.map(({ name }) => name) };

async function startWorld({ standAlone = false, apiToken = API_TOKEN } = {}) {
  const world = await createWorld("2026-11-10T14:05:00+01:00");
  const suppliers = [await world.supplier(mockTibber), await world.supplier(mockOctopus)];
  const homes = [
    { name: "Home", source: { ...suppliers[0].settings, home_id: TIBBER_HOME_ID } },
    { name: "Flat", source: suppliers[1].settings },
  ];
  const alone = { SUPERVISOR_TOKEN: "", WATTWHEN_MQTT_URL: `mqtt://127.0.0.1:${world.login.port}` };
  await world.start(homes, { env: { WATTWHEN_API_TOKEN: apiToken, ...(standAlone && alone) } });
  return { world, suppliers };
}

function pathsOf(pattern) {
  const parameter = /:\w+(\{.*\}|\?)?/.exec(pattern)?.[0];
  if (!parameter) return [pattern];
  const values = PARAMETERS[parameter] ?? ["any.js"];
  return values.flatMap((value) => pathsOf(pattern.replace(parameter, value)));
}

/** Calls the routes that the app has, whatever they are: reads first, and removals last. */
async function walk(world, request, isWanted = () => true) {
  const rank = ({ method }) => ({ GET: 0, DELETE: 2 })[method] ?? 1;
  const routes = world.app.routes
    .filter((route) => route.method !== "ALL" && route.path !== "/health" && isWanted(route))
    .map((route) => [`${route.method} ${route.path}`, route]);
  const replies = [];
  for (const { method, path } of [...new Map(routes).values()].sort((a, b) => rank(a) - rank(b))) {
    for (const url of pathsOf(path)) {
      replies.push({
        call: `${method} ${url}`,
        ...(await world.request(url, { method, ...request })),
      });
    }
  }
  expect(replies.length).toBeGreaterThan(1);
  return replies;
}

const callsNotRefused = (replies, status, error) =>
  replies.filter((r) => r.status !== status || r.body.error !== error).map(({ call }) => call);

const leaks = (replies, words) =>
  replies.flatMap(({ call, text, headers }) =>
    words.filter((word) => `${text}${[...headers]}`.includes(word)).map((word) => [call, word]),
  );

const LOCAL = { peer: "127.0.0.1", headers: { host: "localhost:8099" } };
const ALONE = { standAlone: true };
const OTHER_SITE = { origin: "http://other.example" };

test.each([
  ["a wrong peer", { apiToken: "" }, { peer: "172.30.33.1" }, 403],
  ["a missing token", {}, { peer: "192.0.2.1" }, 401],
  ["a wrong token", ALONE, { peer: "192.0.2.1", headers: { authorization: "Bearer no" } }, 401],
  ["a foreign Host", ALONE, { ...LOCAL, headers: { host: "other.example:8099" } }, 403],
  ["a foreign Origin", ALONE, { ...LOCAL, headers: { ...LOCAL.headers, ...OTHER_SITE } }, 403],
  [
    "another site, by ingress",
    {},
    { headers: { ...OTHER_SITE, "sec-fetch-site": "cross-site" } },
    403,
  ],
  [
    "another port, by ingress",
    {},
    { headers: { ...OTHER_SITE, "sec-fetch-site": "same-site" } },
    403,
  ],
])("every route refuses %s", async (_, setup, request, status) => {
  const { world } = await startWorld(setup);
  expect(callsNotRefused(await walk(world, request), status, "not_allowed")).toEqual([]);
  expect((await world.request("/health", request)).body).toEqual({ status: "ok" });
});

test("stand-alone, loopback and the token each let an administrator in", async () => {
  const { world } = await startWorld(ALONE);
  const remote = { peer: "192.0.2.1", headers: { authorization: `Bearer ${API_TOKEN}` } };
  for (const request of [LOCAL, remote]) {
    expect((await world.request("/api/session", request)).body.isAdmin).toBe(true);
  }
});

test("a user who is no administrator cannot write, and sees no account", async () => {
  const { world } = await startWorld();
  const before = world.readSettings();
  const isWrite = ({ method, path }) => method !== "GET" && !OPEN_POSTS.includes(path);
  const writes = await walk(world, { user: "guest" }, isWrite);
  expect(callsNotRefused(writes, 403, "admin_only")).toEqual([]);
  const all = await walk(world, { user: "guest" });
  expect(leaks(all, [...SECRETS, OCTOPUS_ACCOUNT, TIBBER_HOME_ID])).toEqual([]);
  expect(world.readSettings()).toBe(before);
});

test("every route that takes a body refuses one past the limit", async () => {
  const { world } = await startWorld();
  const body = new Uint8Array(MAX_JSON_BYTES + 1).fill(32);
  const takesFile = ({ path }) => /\/imports(\/preview)?$/.test(path);
  const writes = (route) => route.method !== "GET";
  const replies = await walk(world, { body }, (route) => writes(route) && !takesFile(route));
  const headers = { "content-length": String(MAX_METER_FILE_MEGABYTES * 2 ** 20 + 1) };
  const uploads = await walk(
    world,
    { body, headers },
    (route) => writes(route) && takesFile(route),
  );
  expect(uploads).toHaveLength(4);
  expect(callsNotRefused([...replies, ...uploads], 413, "too_large")).toEqual([]);
  const atLimit = { method: "POST", body: body.subarray(1) };
  expect((await world.request("/api/homes/home/refresh", atLimit)).status).toBe(200);
});

test("no reply holds a stored secret, even when a supplier's error repeats it", async () => {
  const { world, suppliers } = await startWorld();
  for (const supplier of suppliers) {
    const message = `Unknown key ${supplier.settings.token ?? supplier.settings.api_key}`;
    supplier.fail(400, { errors: [{ message }], detail: message });
  }
  await world.skipTo("2026-11-12T14:05:00+01:00");
  expect((await world.request("/api/status")).body.problems).toHaveLength(2);
  const replies = await walk(world, {});
  expect(leaks(replies, SECRETS)).toEqual([]);
  expect(replies.filter(({ status }) => status === 500).map(({ call }) => call)).toEqual([]);
});

test("a body that comes in chunks, as through ingress, is read from a real socket", async () => {
  const world = await createWorld("2026-11-10T14:05:00+01:00");
  const env = { WATTWHEN_API_TOKEN: "chunked-test-token" };
  await world.start([{ name: "Home", source: { type: "demo" } }], { env });
  const reply = await fetch(`http://127.0.0.1:${world.service.port}/api/homes`, {
    method: "POST",
    headers: { authorization: `Bearer ${env.WATTWHEN_API_TOKEN}` },
    body: new Blob(['{"name": "Hütte", ', '"source": {"type": "demo"}}']).stream(),
    duplex: "half",
  });
  expect(reply.status).toBe(201);
  expect(world.readSettings()).toContain("name: Hütte");
});
