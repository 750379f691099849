import { type Context, Hono } from "hono";
import type { Document } from "yaml";
import * as z from "zod";
import type { ManagedHome } from "../../coordinator/managed-home.ts";
import {
  type Booking,
  bookedRuns,
  bookingAt,
  type Plan,
  type PlanOverride,
  type PlanStatus,
} from "../../core/planning/plan.ts";
import { overrideAt } from "../../core/planning/plan-override.ts";
import type { Span } from "../../core/time/span.ts";
import { type SettingsPath, setInDocument } from "../../settings/file.ts";
import { homeOf, readyHome, type WebContext } from "../context.ts";
import { adminOnly, refusal, validBody, type WebEnv } from "../http.ts";
import { type Faults, refusalOf } from "./device-draft.ts";
import { addPlan, changePlan, draftOf, type PlanDraft, readDraft } from "./plan-draft.ts";
import { type PriceView, priceView } from "./price-view.ts";

export interface PlanOutlook {
  /** The one under way, or else the next. */
  readonly booking?: Booking;
  /** Those of the latest window that began, and of the next. */
  readonly runs: readonly Span[];
  /** A run has begun, so changes wait for the next window. */
  readonly frozen: boolean;
}

export interface PlanEntry extends PlanOutlook {
  readonly id: string;
  readonly name: string;
  readonly draft: PlanDraft;
  readonly entityId: string;
  readonly override?: PlanOverride["kind"];
}

export interface PlansReply {
  readonly view: PriceView;
  readonly plans: readonly PlanEntry[];
  readonly hasExportPrices: boolean;
}

export interface PlanPreview {
  readonly faults: Faults;
  readonly outlook?: PlanOutlook;
}

const PLANS = "/api/homes/:home/plans";
const draftSchema = z.record(z.string(), z.unknown(), { error: "must hold a plan's fields" });

function outlookOf(status: PlanStatus, now: number): PlanOutlook {
  const booking = bookingAt(status, now);
  return {
    booking,
    runs: bookedRuns(status),
    frozen: booking !== undefined && booking === status.begun,
  };
}

export async function listPlans(
  { core, clock }: WebContext,
  home: ManagedHome,
): Promise<PlansReply> {
  const realIds = await core?.hass.entityIdsOf(home.id).catch(() => undefined);
  const now = clock.now();
  const snapshot = home.snapshot(now);
  const plans = snapshot.plans.map((status) => {
    const { id, name } = status.plan;
    const key = `plan_${id}`;
    const entityId = realIds?.get(key) ?? `binary_sensor.${home.id}_${key}`;
    const draft = draftOf(status.plan, snapshot.display);
    const override = overrideAt(status, now)?.kind;
    return { id, name, draft, entityId, override, ...outlookOf(status, now) };
  });
  // Most plans run through the night, so tomorrow is shown even before it has prices.
  const span = { start: snapshot.days.today.start, end: snapshot.days.tomorrow.end };
  return { view: priceView(home, span, now), plans, hasExportPrices: !!snapshot.export };
}

function planOf(plans: readonly Plan[], id: string | undefined): Plan {
  const plan = plans.find((candidate) => candidate.id === id);
  if (!plan) throw refusal(404, "unknown_plan", "There is no such plan");
  return plan;
}

/** The request's draft, as a new plan or in place of the one that the address names. */
function sentDraft(web: WebContext, context: Context<WebEnv>) {
  const draft = validBody(context, draftSchema);
  const home = homeOf(web, context.req.param("home") ?? "");
  const id = context.req.param("plan");
  const { plans, cars } = home.settings;
  const replaced = id === undefined ? undefined : planOf(plans, id);
  const others = { cars, plans: plans.filter((plan) => plan !== replaced) };
  const { display } = home.snapshot(web.clock.now());
  return { home, replaced, ...readDraft(replaced ? { ...draft, id } : draft, others, display) };
}

function editPlans(
  { settings }: WebContext,
  home: ManagedHome,
  change: (document: Document, path: SettingsPath, plans: readonly Plan[]) => void,
): void {
  settings.editHome(home.id, (document, path, { plans }) =>
    change(document, [...path, "plans"], plans),
  );
}

function preview(web: WebContext, context: Context<WebEnv>): Response {
  const { home, replaced, plan, faults } = sentDraft(web, context);
  if (!plan) return context.json({ faults } satisfies PlanPreview);
  const now = web.clock.now();
  const before = home.snapshot(now).plans.find((status) => status.plan.id === replaced?.id);
  const status = home.features.plans.preview(plan, now);
  const outlook = outlookOf(status, now);
  // A run that began before the edit says nothing about the edit.
  const frozen = outlook.frozen && status.begun?.runs[0]?.start === before?.begun?.runs[0]?.start;
  const booking = frozen ? status.next : outlook.booking;
  return context.json({ faults, outlook: { ...outlook, frozen, booking } } satisfies PlanPreview);
}

function save(web: WebContext, context: Context<WebEnv>): Response {
  const { home, replaced, plan, faults } = sentDraft(web, context);
  if (!plan) throw refusalOf(faults, "plan");
  editPlans(web, home, (document, path, plans) => {
    if (!replaced) return addPlan(document, path, plans.length, plan);
    const before = planOf(plans, replaced.id);
    changePlan(document, [...path, plans.indexOf(before)], before, plan);
  });
  return context.json({ id: plan.id });
}

export function planRoutes(web: WebContext) {
  return new Hono<WebEnv>()
    .get(PLANS, async (context) =>
      context.json(await listPlans(web, await readyHome(web, context.req.param("home")))),
    )
    .post("/api/homes/:home/plan-preview/:plan?", adminOnly, (context) => preview(web, context))
    .post(PLANS, adminOnly, (context) => save(web, context))
    .put(`${PLANS}/:plan`, adminOnly, (context) => save(web, context))
    .delete(`${PLANS}/:plan`, adminOnly, (context) => {
      const id = context.req.param("plan");
      editPlans(web, homeOf(web, context.req.param("home")), (document, path, plans) =>
        setInDocument(document, [...path, plans.indexOf(planOf(plans, id))], undefined),
      );
      return context.json({ id });
    });
}
