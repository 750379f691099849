import type { Command } from "commander";
import { entitiesOf } from "../entities/home-entities.ts";
import { defaultEntityId } from "../hass/discovery.ts";
import { type HomeFlags, homeCommand, withHome } from "./home.ts";
import { print, printJson, table } from "./output.ts";

function run(flags: HomeFlags): Promise<void> {
  return withHome(flags, async (home, now) => {
    await home.features.homePlan.prepare(now);
    home.features.homePlan.tick(now);
    await home.idle();
    const rows = entitiesOf(home.snapshot(now), now).map(({ description, state, attributes }) => ({
      id: defaultEntityId(home.id, description),
      unit: description.unit,
      reading: { state, attributes },
    }));
    if (flags.json) {
      printJson(Object.fromEntries(rows.map(({ id, reading }) => [id, reading])));
      return;
    }
    const shown = ({ reading: { state }, unit = "" }: (typeof rows)[number]) =>
      state === null ? "unknown" : `${state} ${unit}`;
    print(table(rows.map((row) => [row.id, shown(row)])));
  });
}

export function addStatesCommand(program: Command): void {
  homeCommand(program, "states").description("show every entity of a home").action(run);
}
