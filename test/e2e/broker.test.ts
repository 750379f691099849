import { once } from "node:events";
import { Aedes } from "aedes";
import { expect, onTestFinished, test } from "vitest";
import { createWebSocketStream, WebSocketServer } from "ws";
import { Broker } from "../../src/hass/broker.ts";
import { startEmbeddedBroker } from "../../src/hass/embedded-broker.ts";
import { silentLog } from "../../src/system/log.ts";
import { Problems } from "../../src/system/problems.ts";
import { Secrets } from "../../src/system/secrets.ts";
import { memoryInUse } from "../support/memory.ts";
import { eventually } from "../support/world.ts";

const LENGTHS = 500;

/** Connected, and told of its own messages on `sizes`. */
async function echoingBroker(server) {
  const problems = new Problems(silentLog, new Secrets());
  const broker = new Broker({ locate: async () => server, field: "", log: silentLog, problems });
  onTestFinished(() => broker.stop().then(server.stop));
  const lengths = [];
  broker.messages.add((_topic, payload) => lengths.push(payload.length));
  broker.subscribe("sizes");
  await broker.open();
  broker.start();
  await eventually(() => expect(broker.connected).toBe(true));
  return { broker, lengths };
}

async function brokerOverWebSocket() {
  const aedes = await Aedes.createBroker();
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  server.on("connection", (socket) => aedes.handle(createWebSocketStream(socket)));
  await once(server, "listening");
  return {
    url: `ws://127.0.0.1:${server.address().port}`,
    stop: () => aedes.close(() => server.close()),
  };
}

test.each([
  ["TCP", () => startEmbeddedBroker(0)],
  ["a WebSocket", brokerOverWebSocket],
])("over %s, a long message is cut and the next arrives whole", async (_, startServer) => {
  const { broker, lengths } = await echoingBroker(await startServer());
  for (const length of [1_000_000, 10]) broker.publish("sizes", "x".repeat(length));
  await eventually(() => expect(lengths).toHaveLength(2));
  expect(lengths).toEqual([128 * 1024 - "..sizes".length, 10]);
});

test("messages of many lengths leave no buffers behind", async () => {
  const server = await startEmbeddedBroker(0);
  const { broker, lengths } = await echoingBroker(server);

  const before = memoryInUse().arrayBuffers;
  for (let length = 1; length <= LENGTHS; length++) {
    // Other work uses up Node's pool between two messages.
    for (const size of [4000, 4000]) Buffer.allocUnsafe(size);
    broker.publish("sizes", "x".repeat(length));
  }
  await eventually(() => expect(lengths.at(-1)).toBe(LENGTHS));

  expect(memoryInUse().arrayBuffers - before).toBeLessThan(LENGTHS * 1000);
});
