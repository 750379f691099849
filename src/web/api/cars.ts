import { type Context, Hono } from "hono";
import * as z from "zod";
import type { Car } from "../../core/cars/car.ts";
import { setInDocument } from "../../settings/file.ts";
import { homeOf, readyHome, type WebContext } from "../context.ts";
import { adminOnly, refusal, validBody, type WebEnv } from "../http.ts";
import { addCar, type CarDraft, carDraftOf, changeCar, readCarDraft } from "./car-draft.ts";
import { type Faults, refusalOf } from "./device-draft.ts";

export interface CarsReply {
  readonly cars: readonly CarDraft[];
  readonly priceUnit: string;
}

export interface CarCheck {
  readonly faults: Faults;
}

const CARS = "/api/homes/:home/cars";
const draftSchema = z.record(z.string(), z.unknown(), { error: "must hold a car's fields" });

function carOf(cars: readonly Car[], id: string | undefined): Car {
  const car = cars.find((candidate) => candidate.id === id);
  if (!car) throw refusal(404, "unknown_car", "There is no such car");
  return car;
}

/** The request's draft, as a new car or in place of the one that the address names. */
function sentDraft(web: WebContext, context: Context<WebEnv>) {
  const draft = validBody(context, draftSchema);
  const home = homeOf(web, context.req.param("home") ?? "");
  const id = context.req.param("car");
  const { cars, plans } = home.settings;
  const replaced = id === undefined ? undefined : carOf(cars, id);
  const others = { plans, cars: cars.filter((car) => car !== replaced) };
  const { display } = home.snapshot(web.clock.now());
  return { home, replaced, ...readCarDraft(replaced ? { ...draft, id } : draft, others, display) };
}

function save(web: WebContext, context: Context<WebEnv>): Response {
  const { home, replaced, car, faults } = sentDraft(web, context);
  if (!car) throw refusalOf(faults, "car");
  web.settings.editHome(home.id, (document, path, { cars }) => {
    if (!replaced) return addCar(document, [...path, "cars"], cars.length, car);
    const before = carOf(cars, replaced.id);
    changeCar(document, [...path, "cars", cars.indexOf(before)], before, car);
  });
  return context.json({ id: car.id });
}

export function carRoutes(web: WebContext) {
  return new Hono<WebEnv>()
    .get(CARS, adminOnly, async (context) => {
      const home = await readyHome(web, context.req.param("home"));
      const { display } = home.snapshot(web.clock.now());
      const cars = home.settings.cars.map((car) => carDraftOf(car, display));
      return context.json({ cars, priceUnit: display.unit } satisfies CarsReply);
    })
    .post("/api/homes/:home/car-check/:car?", adminOnly, (context) =>
      context.json({ faults: sentDraft(web, context).faults } satisfies CarCheck),
    )
    .post(CARS, adminOnly, (context) => save(web, context))
    .put(`${CARS}/:car`, adminOnly, (context) => save(web, context))
    .delete(`${CARS}/:car`, adminOnly, (context) => {
      const id = context.req.param("car");
      const home = homeOf(web, context.req.param("home"));
      web.settings.editHome(home.id, (document, path, { cars }) =>
        setInDocument(document, [...path, "cars", cars.indexOf(carOf(cars, id))], undefined),
      );
      return context.json({ id });
    });
}
