import type { Entity, EntityDescription, Platform } from "../entities/entity.ts";
import { once } from "../entities/moment.ts";
import { VERSION } from "../system/package.ts";
import { availabilityTopic, commandTopic, PREFIX, STATUS_TOPIC, stateTopic } from "./topics.ts";

export interface Device {
  readonly id: string;
  readonly name: string;
  readonly model: string | undefined;
  readonly entities: readonly Entity[];
  /** The list of entities may be incomplete, so missing ones are not removed. */
  readonly provisional: boolean;
  readonly onCommand: (entity: EntityDescription, payload: string) => void | Promise<void>;
}

// State and attributes share a message, so an automation never sees one without the other.
const FROM_MESSAGE = {
  value_template: "{{ value_json.state }}",
  json_attributes_template: "{{ value_json.attributes | tojson }}",
};

const reporting = (topic: string) => ({
  state_topic: topic,
  json_attributes_topic: topic,
  ...FROM_MESSAGE,
});

const PLATFORM_FIELDS: Record<Platform, (entity: EntityDescription, topic: string) => object> = {
  sensor: ({ unit, decimals, stateClass, choices }, topic) => ({
    ...reporting(topic),
    unit_of_measurement: unit,
    suggested_display_precision: decimals,
    state_class: stateClass,
    last_reset_value_template:
      stateClass === "total" ? "{{ value_json.attributes.last_reset | default('') }}" : undefined,
    options: choices,
  }),
  binary_sensor: (_, topic) => ({ ...reporting(topic), payload_on: "on", payload_off: "off" }),
  number: ({ unit, range }, topic) => ({
    ...reporting(topic),
    ...range,
    unit_of_measurement: unit,
  }),
  select: ({ choices }, topic) => ({ ...reporting(topic), options: choices }),
  switch: (_, topic) => ({ ...reporting(topic), state_on: "on", state_off: "off" }),
  text: ({ pattern }, topic) => ({ ...reporting(topic), pattern }),
  button: () => ({}),
  event: ({ choices }, topic) => ({ state_topic: topic, event_types: choices }),
  image: (_, topic) => ({ image_topic: topic, content_type: "image/svg+xml" }),
};

/** The colons keep home `a` with key `b_c` apart from home `a_b` with key `c`. */
export function uniqueId(deviceId: string, key: string): string {
  return `${PREFIX}:${deviceId}:${key}`;
}

export function defaultEntityId(deviceId: string, { platform, key }: EntityDescription): string {
  return `${platform}.${deviceId}_${key}`;
}

function availabilityOf(deviceId: string, ...more: object[]) {
  return {
    availability: [{ topic: STATUS_TOPIC }, { topic: availabilityTopic(deviceId) }, ...more],
    availability_mode: "all",
  };
}

function componentOf(deviceId: string, entity: EntityDescription): object {
  const topic = stateTopic(deviceId, entity.key);
  const hasValue = "{{ 'offline' if value_json.state is none else 'online' }}";
  return {
    platform: entity.platform,
    unique_id: uniqueId(deviceId, entity.key),
    default_entity_id: defaultEntityId(deviceId, entity),
    name: entity.name,
    icon: entity.icon,
    device_class: entity.deviceClass,
    entity_category: entity.category,
    enabled_by_default: entity.enabledByDefault ? undefined : false,
    command_topic: entity.command && commandTopic(deviceId, entity.key),
    ...PLATFORM_FIELDS[entity.platform](entity, topic),
    ...(entity.needsValue && availabilityOf(deviceId, { topic, value_template: hasValue })),
  };
}

const member = (key: string, value: object) => `${JSON.stringify(key)}:${JSON.stringify(value)}`;
const textsByDevice = once<EntityDescription, Map<string, string>>(() => new Map());

/** Cached, because a change to one icon resends every component of the device. */
function componentText(deviceId: string, entity: EntityDescription): string {
  const texts = textsByDevice(entity);
  const text = texts.get(deviceId) ?? member(entity.key, componentOf(deviceId, entity));
  texts.set(deviceId, text);
  return text;
}

/** `gone` maps the keys of entities to remove to their platforms. */
export function discoveryMessage(device: Device, gone: Readonly<Record<string, Platform>>): string {
  const components = [
    ...Object.entries(gone).map(([key, platform]) => member(key, { platform })),
    ...device.entities.map(({ description }) => componentText(device.id, description)),
  ];
  const shared = JSON.stringify({
    device: {
      identifiers: [`${PREFIX}_${device.id}`],
      name: device.name,
      manufacturer: "Wattwhen",
      model: device.model,
    },
    origin: { name: "Wattwhen", sw_version: VERSION },
    ...availabilityOf(device.id),
  });
  return `${shared.slice(0, -1)},"components":{${components.join()}}}`;
}
