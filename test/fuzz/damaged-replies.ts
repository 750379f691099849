import fc from "fast-check";
import { createHttp } from "../../src/sources/http.ts";
import { SourceError } from "../../src/sources/source.ts";
import { closing } from "../support/sources.ts";
import { fuzz, mutatedDocument, mutatedText } from "./mutations.ts";

const keyOf = ({ url, body }) => `${url} ${body}`;

/** Records what a mock answers to `ask`, then asks again with one of the replies damaged. */
export async function fuzzReplies(runs, ask, routing = {}) {
  const real = closing(createHttp(routing));
  const replies = new Map();
  await ask({
    async send(request) {
      replies.set(keyOf(request), await real.send(request));
      return replies.get(keyOf(request));
    },
  });
  const damages = [...replies].map(([key, { body }]) => {
    const text = String(body);
    const texts = /^[[{]/.test(text) ? mutatedDocument(JSON.parse(text)) : mutatedText(text);
    return texts.map((damaged) => ({ [key]: damaged }));
  });
  await fuzz({ sample: {}, inputs: fc.oneof(...damages), runs }, (damaged) =>
    ask({
      async send(request) {
        const reply = replies.get(keyOf(request));
        if (!reply) throw new SourceError("service", "the mock was never asked this");
        return { ...reply, body: Buffer.from(damaged[keyOf(request)] ?? reply.body) };
      },
    }),
  );
}
