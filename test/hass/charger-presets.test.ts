import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { CHARGER_PRESETS } from "../../src/core/cars/charger-settings.ts";
import { chargerAdapter } from "../../src/features/car/chargers/adapter.ts";
import { PRESETS } from "../../src/features/car/chargers/presets.ts";
import { loadCharger } from "../../src/features/car/chargers/resolve.ts";
import { isMet } from "../../src/features/devices/adapter.ts";
import { failsafeIn } from "../../src/hass/failsafe.ts";
import { chargerStandIn, hassWithChargers } from "../support/chargers.ts";
import { fakeClock } from "../support/clock.ts";

const venv = process.env.WATTWHEN_HASS_VENV;
const python = readdirSync(join(venv, "lib")).find((name) => name.startsWith("python"));
const components = join(venv, "lib", python, "site-packages/homeassistant/components");
const file = (platform, name) => readFileSync(join(components, platform, name), "utf8");
const described = (platform, { domain, translationKey }) =>
  JSON.parse(file(platform, "strings.json")).entity[domain]?.[translationKey];

const IN_CORE = ["wallbox", "ohme", "tesla", "peblar", "keba"].flatMap((id) =>
  PRESETS[id].platforms.map((platform) => [platform, PRESETS[id]]),
);

function statusWords(platform, status) {
  if (status.domain === "binary_sensor") return ["on", "off"];
  if (platform !== "wallbox") return Object.keys(described(platform, status).state);
  const [members] = /class ChargerStatus.*?(?=\nclass )/s.exec(file(platform, "const.py"));
  return [...members.matchAll(/= "(.+)"/g)].map(([, word]) => word);
}

describe.each(IN_CORE)("the charger preset for Core's %s", (platform, preset) => {
  const steps = Object.values(preset.modes).flat();

  it("names entities that the integration has", () => {
    for (const match of Object.values(preset.entities)) {
      if (match.translationKey) {
        expect(described(platform, match), match.translationKey).toBeDefined();
        continue;
      }
      const source = file(platform, `${match.domain}.py`);
      const keys = [...source.matchAll(/^\s+(?:key=)?"([a-z_\d]+)",$/gm)].map(([, key]) => key);
      const fitting = keys.filter((key) => match.uniqueId.test(`serial_${key}`));
      expect(fitting, String(match.uniqueId)).toHaveLength(1);
      const maker = platform === "keba" ? source : file(platform, "entity.py");
      expect(maker).toMatch(/_attr_unique_id = f"\{[\w.]+\}_\{[\w.]+\}"/);
    }
  });

  it("knows every state of the status but its faults, and no other", () => {
    const faults = /^(error|fault|invalid|updating|unknown)$/i;
    const words = statusWords(platform, preset.entities.status).filter((one) => !faults.test(one));
    expect([...preset.states.unplugged, ...preset.states.plugged].sort()).toEqual(words.sort());
    const named = [...(preset.finished ?? []), ...steps.flatMap(({ unless = [] }) => unless)];
    for (const { states } of named.filter(({ role }) => role === "status")) {
      expect(words).toEqual(expect.arrayContaining(states));
    }
  });

  it("uses only actions, fields and options that exist", () => {
    for (const { action, role, data = {} } of steps) {
      const [domain, name] = action.split(".");
      const actions = parse(file(domain, "services.yaml"));
      expect(actions).toHaveProperty(name);
      const fields = Object.keys(actions[name]?.fields ?? {});
      expect(fields).toEqual(expect.arrayContaining(Object.keys(data)));
      expect(domain).toBe(role ? preset.entities[role].domain : platform);
      if (data.option) {
        expect(described(platform, preset.entities[role]).state).toHaveProperty(data.option);
      }
    }
  });
});

const RENDER = `
import json, sys, jinja2
def render(template, states):
    has_value = lambda id: states[id] not in ("unavailable", "unknown")
    return jinja2.Template(template).render(states=states.get, has_value=has_value) == "True"
print(json.dumps([render(*case) for case in json.load(sys.stdin)]))
`;

/** The template by which the failsafe tells that it is done. */
async function doneTemplateOf(recipe) {
  let saved;
  const hass = { entityIdsOf: async () => new Map([["online", "binary_sensor.online"]]) };
  const save = async (_kind, _key, automation) => {
    saved = automation;
    return "left_alone";
  };
  const arming = failsafeIn(hass, { save }).arm({ id: "home", name: "Home" }, [recipe]);
  await expect(arming).rejects.toThrow("edited");
  return saved.actions[0].parallel[0].repeat.sequence.at(-1).wait_template;
}

it("lets the failsafe judge each charger's safe state as the driver does", async () => {
  const changes = [
    {},
    { currentA: 6 },
    { isAllowed: false, currentA: 6 },
    { isFull: true, currentA: 6 },
    { isPlugged: false, currentA: 6 },
    { place: "not_home" },
    { place: "unknown" },
    { isOffline: true },
  ];
  const [cases, expected] = [[], []];
  for (const preset of CHARGER_PRESETS) {
    for (const change of changes) {
      const charger = chargerStandIn(preset, { enableAll: true });
      const { setup } = await loadCharger(hassWithChargers(fakeClock(0), charger), { preset }, 6);
      const recipe = chargerAdapter(setup).recipe({ mode: "safe" });
      charger.set(change);
      const states = Object.fromEntries([...charger.states()].map(([id, one]) => [id, one.state]));
      const read = (id) => (/^un(available|known)$/.test(states[id]) ? undefined : states[id]);
      cases.push([await doneTemplateOf(recipe), states]);
      expected.push(recipe.expectations.every((one) => isMet(one, read)));
    }
  }
  const input = JSON.stringify(cases);
  const output = execFileSync(join(venv, "bin/python"), ["-c", RENDER], {
    input,
    encoding: "utf8",
  });
  expect(JSON.parse(output)).toEqual(expected);
  expect(new Set(expected).size).toBe(2);
});
