import * as z from "zod";
import type { Problems } from "../system/problems.ts";
import type { CoreLink } from "./core-link.ts";

const ID_PREFIX = "wattwhen_problem_";
const Shown = z.array(z.object({ notification_id: z.string() }));

/** Notifications are Markdown. Underscores within words, as in field names, mean nothing there. */
function plainMarkdown(text: string): string {
  return text.replace(/[\\`*<>~]|(?<=\])[(:[]|(?<![a-z\d])_|_(?![a-z\d])/gi, "\\$&");
}

/** Without a message, it dismisses the notification. */
export async function showNotification(
  core: CoreLink,
  id: string,
  message?: string,
): Promise<void> {
  const content = message && { title: "Wattwhen", message: plainMarkdown(message) };
  const action = content ? "create" : "dismiss";
  await core.callAction("persistent_notification", action, { notification_id: id, ...content });
}

/** Shows each open problem as a notification, and takes it away once the problem is mended. */
export function notifyOfProblems(core: CoreLink, problems: Problems): void {
  const show = (id: string, message?: string) => showNotification(core, ID_PREFIX + id, message);
  problems.changes.add((id, message) => core.attempt("notify", () => show(id, message)));
  core.onConnect("notify", async () => {
    const shown = await core.send({ type: "persistent_notification/get" }, Shown);
    const earlier = shown
      .filter(({ notification_id }) => notification_id.startsWith(ID_PREFIX))
      .map(({ notification_id }) => notification_id.slice(ID_PREFIX.length));
    for (const id of new Set([...earlier, ...problems.open.keys()])) {
      await show(id, problems.open.get(id));
    }
  });
}
