import { expect, test, vi } from "vitest";
import { failsafeIn } from "../../../src/hass/failsafe.ts";
import { withFingerprint } from "../../../src/hass/fingerprint.ts";

const HOME = { id: "home", name: "Home" };
const RESTORE = { writes: [], expectations: [{ entityId: "sensor.mode", state: "auto" }] };
const ONLINE = new Map([["online", "binary_sensor.online"]]);

test.each([
  ["the Online sensor is disabled", new Map(), "written", "missing or disabled"],
  ["the user has edited it", ONLINE, "left_alone", "was edited"],
])("the failsafe is not relied on if %s", async (_, entityIds, outcome, message) => {
  const failsafe = failsafeIn(
    { entityIdsOf: async () => entityIds },
    { save: async () => outcome },
  );
  await expect(failsafe.arm(HOME, [RESTORE])).rejects.toThrow(message);
});

test("arming waits until the saved version has replaced an older one", async () => {
  const automation = {
    entity_id: "automation.a",
    state: "on",
    attributes: { id: "wattwhen_failsafe_home" },
  };
  const versions = [withFingerprint({ alias: "older" })];
  const hass = {
    entityIdsOf: async () => ONLINE,
    send: async ({ type }) => (type === "get_states" ? [automation] : { config: versions.shift() }),
    callAction: vi.fn(),
  };
  const save = async (_kind, _key, config) => void versions.push(withFingerprint(config));
  const signs = await failsafeIn(hass, { save }).arm(HOME, [RESTORE]);
  expect(signs).toEqual(["automation.a", "binary_sensor.online"]);
  expect(versions).toEqual([]);
  expect(hass.callAction).toHaveBeenCalledOnce();
});
