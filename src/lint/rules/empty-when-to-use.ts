import type { Finding, Rule } from "../rule.js";

export const emptyWhenToUse: Rule = {
  id: "empty-when-to-use",
  severity: "warning",
  summary: "A disclosed riglet with no use case",
  explanation:
    'To rigup, an empty `whenToUse` means "read this at start-up", which costs every conversation the whole doc. List the situations that call for the riglet. If it is meant to be read every time, make its disclosure `eager`.',
  examples: {
    bad: { meta: "# whenToUse is not set" },
    good: { meta: 'whenToUse = [ "Taking notes" ];' },
  },

  *checkRiglet({ meta, docs, at }): Iterable<Finding> {
    const { whenToUse, disclosure, intent } = meta;
    if (whenToUse.value?.length !== 0 || docs.value === null || intent.value === "base") return;
    if (disclosure.value === undefined || disclosure.value === "none" || disclosure.value === "eager") return;
    const message = "`meta.whenToUse` is empty, so the agent reads this doc at the start of every conversation";
    yield { at: whenToUse.definitions[0]?.key ?? at, message, remedy: "list the situations that call for it" };
  },
};
