import type { CarAlert } from "../../core/cars/alerts.ts";
import type { CarStatus } from "../../core/cars/car.ts";
import { MINUTE } from "../../core/time/span.ts";
import type { Services } from "../../home/services.ts";
import type { StoredValue } from "../../store/values.ts";
import { type Language, type Translate, translator } from "../../system/translate.ts";
import { announce } from "../devices/notice.ts";
import { warningText } from "./warnings.ts";

/** A plug that is reseated, or a plan that is being made anew, is no cause for a message. */
const LASTING = 2 * MINUTE;

interface Told {
  readonly departsAt?: number;
  readonly alerts: readonly CarAlert[];
  readonly shown?: CarAlert;
}

function textOf(alert: CarAlert, status: CarStatus, translate: Translate, language: Language) {
  const short = status.warnings.find(({ kind }) => kind === "short");
  if (alert === "short" && short) return warningText(short, status.car, translate, language);
  return translate(`car_control.alerts.${alert}`, { car: status.car.name });
}

/** Tells a car's owner of each kind of trouble once for a departure. */
export class CarNotifier {
  readonly #id: string;
  readonly #services: Services;
  readonly #stored: StoredValue<Told>;
  #told: Told;
  #seen: { readonly alert: CarAlert | undefined; readonly since: number } | undefined;

  constructor(homeId: string, carId: string, services: Services) {
    this.#id = `car_alert_${homeId}_${carId}`;
    this.#services = services;
    this.#stored = services.store.value(`car/${homeId}/${carId}/told`);
    this.#told = this.#stored.read() ?? { alerts: [] };
  }

  update(alert: CarAlert | undefined, status: CarStatus, now: number): void {
    const { hass, hassConfig, isRemoved } = this.#services;
    if (!this.#seen || this.#seen.alert !== alert) this.#seen = { alert, since: now };
    if (!hass?.connected || isRemoved?.() || Math.abs(now - this.#seen.since) < LASTING) return;
    const departsAt = status.departure?.time;
    const alerts = this.#told.departsAt === departsAt ? this.#told.alerts : [];
    if (!alert || alerts.includes(alert)) {
      if (this.#told.shown !== alert) this.dismiss();
      return;
    }
    const { language } = hassConfig();
    this.#save({ departsAt, alerts: [...alerts, alert], shown: alert });
    this.#show(textOf(alert, status, translator(language), language));
    announce(
      (translate) => textOf(alert, status, translate, language),
      status.car.notify,
      this.#services,
    );
  }

  dismiss(): void {
    const { shown, departsAt, alerts } = this.#told;
    if (!shown) return;
    // With no departure to count by, the next trouble is a new one.
    this.#save({ departsAt, alerts: departsAt === undefined ? [] : alerts });
    this.#show(undefined);
  }

  #show(message: string | undefined): void {
    const { hass, log } = this.#services;
    hass
      ?.notify(this.#id, message)
      .catch((error) => log.unexpected("Notifying about a car failed", error));
  }

  #save(told: Told): void {
    this.#told = told;
    this.#stored.write(told);
  }
}
