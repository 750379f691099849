import { readdirSync, readFileSync } from "node:fs";
import { parse } from "yaml";
import { ACTIONS } from "../../src/actions/catalogue.ts";
import { describeFields } from "../../src/actions/texts.ts";
import { createProgram } from "../../src/cli/program.ts";
import { defaultEntityId } from "../../src/hass/discovery.ts";
import { ownDevice } from "../../src/hass/own-device.ts";
import * as topics from "../../src/hass/topics.ts";
import { settingsSchema } from "../../src/settings/schema.ts";
import { translator } from "../../src/system/translate.ts";
import { createApp } from "../../src/web/app.ts";
import { COMPLETE } from "../entities/homes.ts";
import { statesOf } from "../support/snapshot.ts";

const readYaml = (path) => parse(readFileSync(path, "utf8"), { logLevel: "error" });

function entities() {
  const own = ownDevice({ language: "en", listening: true, install: async () => {} });
  const rolling = {
    ...COMPLETE,
    plans: [{ name: "Dishwasher", duration: "2h", rolling_hours: 8 }],
  };
  const homes = [COMPLETE, rolling].map((home) => ({
    id: "home",
    entities: Object.values(statesOf(home)),
  }));
  return [...homes, own].flatMap((device) =>
    device.entities.map(({ description, attributes }) => [
      `entity ${defaultEntityId(device.id, description)}`,
      Object.keys(attributes),
    ]),
  );
}

function actions() {
  return ACTIONS.map((action) => [
    `action ${action.name}`,
    describeFields(action, translator("en")).map(({ key }) => key),
  ]);
}

function blueprints() {
  const inputsIn = (section) =>
    Object.entries(section.input).flatMap(([key, one]) => (one?.input ? inputsIn(one) : [key]));
  return readdirSync("blueprints").map((name) => [
    `blueprint ${name}`,
    inputsIn(readYaml(`blueprints/${name}`).blueprint),
  ]);
}

/** The keys of each block of the settings. A block that is one of several is named by its type. */
function blocksIn(schema, path, within = []) {
  if (!schema?._zod || within.includes(schema)) return [];
  const { def } = schema._zod;
  const below = (child, suffix = "") => blocksIn(child, path + suffix, [...within, schema]);
  if (def.shape) {
    const [type] = def.shape.type?._zod.def.values ?? [];
    const variant = type ? `(${type})` : "";
    return [
      [`settings ${path}${variant}`, Object.keys(def.shape)],
      ...Object.entries(def.shape).flatMap(([key, child]) => below(child, `${variant}.${key}`)),
    ];
  }
  const inner = [def.innerType, def.in, def.out, def.element, def.left, def.right, def.getter?.()];
  return [
    ...[...inner, ...(def.options ?? [])].flatMap((child) => below(child)),
    ...below(def.valueType, ".*"),
  ];
}

function commandsIn(command, path) {
  return [
    [
      `command ${path}`,
      command.options.flatMap(({ short, long }) => [short ?? [], long ?? []].flat()),
    ],
    ...command.commands.flatMap((child) => commandsIn(child, `${path} ${child.name()}`)),
  ];
}

function routes(web) {
  return createApp(web)
    .routes.filter(({ method }) => method !== "ALL")
    .map(({ method, path }) => [`route ${path}`, [method]]);
}

function topicNames() {
  return [
    topics.STATUS_TOPIC,
    topics.discoveryTopic("HOME"),
    topics.availabilityTopic("HOME"),
    topics.stateTopic("HOME", "KEY"),
    topics.commandTopic("HOME", "KEY"),
    topics.replyTopic("REQUEST"),
  ].map((topic) => [`topic ${topic}`, []]);
}

/** All that a user's automations, files and scripts can name: each thing, with the names within it. */
export function surface() {
  const things = new Map();
  for (const [thing, names] of [
    ...entities(),
    ...actions(),
    ...blueprints(),
    ...blocksIn(settingsSchema, "file"),
    ["add-on options", Object.keys(readYaml("addon/config.yaml").schema)],
    ...topicNames(),
    ...commandsIn(createProgram(), "wattwhen"),
    ...routes({ panelFolder: "panel" }),
  ]) {
    things.set(thing, new Set([...(things.get(thing) ?? []), ...names]));
  }
  return things;
}
