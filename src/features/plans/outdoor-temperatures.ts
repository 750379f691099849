import { messageOf } from "../../core/errors.ts";
import type { Plan, PlanStatus } from "../../core/planning/plan.ts";
import type { Temperature } from "../../core/planning/plan-heating.ts";
import { DAY, HOUR, MINUTE } from "../../core/time/span.ts";
import type { FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { HomeAssistant } from "../../home/home-assistant.ts";
import { translator } from "../../system/translate.ts";
import type { HomeWarning } from "../home-plan/state.ts";
import { fetchTemperatures } from "./weather-forecast.ts";

const FETCH_EVERY = HOUR;
const RETRY_AFTER = 5 * MINUTE;
/** How long after a start a plan waits for Home Assistant, before it does without a forecast. */
const CONNECTION_WAIT = 2 * MINUTE;
/** Spares the SD card. A restart fetches anew in any case. */
const STORE_EVERY = 6 * HOUR;

type Forecasts = Readonly<Record<string, readonly Temperature[]>>;

/** The forecasts of the weather entities that a home's plans follow. */
export class OutdoorTemperatures {
  running: Promise<void> | undefined;
  /** Changes whenever a forecast does. */
  version = 0;
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #attempts = new Map<string, { readonly at: number; readonly error?: string }>();
  #fetched: Forecasts | undefined;
  #startedAt: number | undefined;
  #storedAt = -Infinity;
  #isStopped = false;

  constructor(home: Home, context: FeatureContext) {
    this.#home = home;
    this.#context = context;
  }

  /** Undefined until the first attempt has ended, unless a stored forecast still has hours to come. */
  forecastFor({ weather_entity: id }: Plan): readonly Temperature[] | undefined {
    if (id === undefined) return undefined;
    const known = this.#forecasts[id] ?? [];
    const isCurrent = (known.at(-1)?.end ?? 0) > this.#context.clock.now() + DAY;
    return isCurrent || this.#attempts.has(id) ? known : undefined;
  }

  tick(now: number): void {
    const { hass } = this.#context;
    this.#startedAt ??= now;
    const due = this.#entityIds.filter((id) => {
      const last = this.#attempts.get(id);
      return !last || Math.abs(now - last.at) >= (last.error ? RETRY_AFTER : FETCH_EVERY);
    });
    const isEarly = hass?.connected === false && Math.abs(now - this.#startedAt) < CONNECTION_WAIT;
    if (this.running || due.length === 0 || isEarly) return;
    this.running = Promise.all(due.map((id) => this.#fetch(hass, id, now)))
      .then(() => {
        this.running = undefined;
        if (this.#isStopped) return;
        this.version++;
        this.#context.changed();
        this.#store(now);
      })
      .catch((error) => this.#context.log.unexpected("The weather forecast was not stored", error));
  }

  /** Says which plans stay on for want of a forecast, and why. */
  warnOf(plans: readonly Plan[]): void {
    const { problems } = this.#context;
    const texts = plans.map(({ name, weather_entity: id = "" }) => {
      const cause = this.#attempts.get(id)?.error ?? "it does not reach the plan's window";
      return `${name} stays on throughout its window, as ${id} gives no forecast: ${cause}.`;
    });
    if (texts.length === 0) problems.clear(this.#problemId);
    else problems.report(this.#problemId, `${this.#home.settings.name}: ${texts.join(" ")}`);
  }

  /** For the home's plan. */
  warningsFor(statuses: readonly PlanStatus[]): HomeWarning[] {
    const { hass, hassConfig } = this.#context;
    const translate = translator(hassConfig().language);
    return statuses.flatMap(({ plan, lacksWeather }) => {
      const { id, name, weather_entity: entity } = plan;
      // A command cannot ask Home Assistant for the forecast.
      const isUnasked = !hass && !this.forecastFor(plan);
      if (!entity || !(lacksWeather || isUnasked)) return [];
      const key = `plan_control.weather.${lacksWeather ? "stays_on" : "unasked"}`;
      return [{ kind: "weather_unknown", deviceId: id, text: translate(key, { name, entity }) }];
    });
  }

  stop(): void {
    this.#isStopped = true;
    this.warnOf([]);
  }

  get #problemId(): string {
    return `plan_weather_${this.#home.id}`;
  }

  get #entityIds(): string[] {
    return [...new Set(this.#home.settings.plans.flatMap((plan) => plan.weather_entity ?? []))];
  }

  get #stored() {
    return this.#context.store.value<Forecasts>(`outdoor-temperatures/${this.#home.id}`);
  }

  get #forecasts(): Forecasts {
    return this.#fetched ?? this.#stored.read() ?? {};
  }

  async #fetch(hass: HomeAssistant | undefined, id: string, now: number): Promise<void> {
    try {
      if (!hass?.connected) throw new Error("Home Assistant cannot be reached");
      const fresh = await fetchTemperatures(hass, id);
      const from = fresh[0]?.start ?? now;
      // The hours that have passed stay, or a window's mean would drift as the day goes on.
      const past = (this.#forecasts[id] ?? [])
        .filter(({ start, end }) => start < from && end > now - DAY)
        .map((part) => ({ ...part, end: Math.min(part.end, from) }));
      this.#fetched = { ...this.#forecasts, [id]: [...past, ...fresh] };
      this.#attempts.set(id, { at: now });
    } catch (error) {
      this.#attempts.set(id, { at: now, error: messageOf(error) });
    }
  }

  #store(now: number): void {
    if (!this.#fetched || Math.abs(now - this.#storedAt) < STORE_EVERY) return;
    this.#storedAt = now;
    const used = Object.entries(this.#fetched).filter(([id]) => this.#entityIds.includes(id));
    this.#stored.write(Object.fromEntries(used));
  }
}
