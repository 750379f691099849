import fc from "fast-check";
import { generate, parser } from "mqtt-packet";
import { expect, test } from "vitest";
import { packetCutter } from "../../src/hass/packet-cutter.ts";

const MOST = 200;
const TOPIC = "a/b";
/** The topic with its length, and the message's id. */
const BEFORE_PAYLOAD = 2 + TOPIC.length + 2;

const published = (payload) =>
  generate({ cmd: "publish", topic: TOPIC, payload, qos: 1, messageId: 7 });

test("however the stream is split, long messages are cut and all else arrives as sent", () => {
  const payloads = fc.array(fc.constantFrom(0, 1, 120, 121, 193, 194, 20_000), { maxLength: 6 });
  fc.assert(
    fc.property(payloads, fc.constantFrom(1, 2, 3, 50, 1e6), (sizes, chunkSize) => {
      const sent = sizes.map((size) => Buffer.alloc(size, "xyz"));
      const ping = generate({ cmd: "pingresp" });
      const stream = Buffer.concat(sent.flatMap((payload) => [published(payload), ping]));
      const received = [];
      const reader = parser().on("packet", ({ cmd, payload }) => received.push(payload ?? cmd));
      const cut = packetCutter(MOST);
      for (let at = 0; at < stream.length; at += chunkSize) {
        reader.parse(cut(stream.subarray(at, at + chunkSize)));
      }
      const kept = sent.map((payload) => payload.subarray(0, MOST - BEFORE_PAYLOAD));
      expect(received).toEqual(kept.flatMap((payload) => [payload, "pingresp"]));
    }),
    { seed: 1, numRuns: 40 },
  );
});
