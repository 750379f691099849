import { expect, onTestFinished, test } from "vitest";
import { Broker } from "../../src/hass/broker.ts";
import { startEmbeddedBroker } from "../../src/hass/embedded-broker.ts";
import { silentLog } from "../../src/system/log.ts";
import { Problems } from "../../src/system/problems.ts";
import { Secrets } from "../../src/system/secrets.ts";
import { memoryInUse } from "../support/memory.ts";
import { eventually } from "../support/world.ts";

const LENGTHS = 500;

test("messages of many lengths leave no buffers behind", async () => {
  const server = await startEmbeddedBroker(0);
  const problems = new Problems(silentLog, new Secrets());
  const broker = new Broker({ locate: async () => server, field: "", log: silentLog, problems });
  onTestFinished(() => broker.stop().then(server.stop));
  let longest = 0;
  broker.messages.add((_topic, payload) => {
    longest = payload.length;
  });
  broker.subscribe("sizes");
  await broker.open();
  broker.start();
  await eventually(() => expect(broker.connected).toBe(true));

  const before = memoryInUse().arrayBuffers;
  for (let length = 1; length <= LENGTHS; length++) {
    // Other work uses up Node's pool between two messages.
    for (const size of [4000, 4000]) Buffer.allocUnsafe(size);
    broker.publish("sizes", "x".repeat(length));
  }
  await eventually(() => expect(longest).toBe(LENGTHS));

  expect(memoryInUse().arrayBuffers - before).toBeLessThan(LENGTHS * 1000);
});
