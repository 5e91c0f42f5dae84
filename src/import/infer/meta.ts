import type { SkillDoc } from "../../skill/skill.js";
import { describeDoc } from "./description.js";

export type InferredIntent = "sourcebook" | "toolbox" | "cookbook" | "playbook";

export interface InferenceContext {
  readonly name: string;
  /** The skill's paths. */
  readonly files: readonly string[];
  /** The commands that it runs. */
  readonly tools: readonly string[];
  readonly isExample: boolean;
}

export interface InferredMeta {
  description: string;
  whenToUse: string[];
  intent: InferredIntent;
  /** The runner-up, when it is a close call. */
  closeIntent?: InferredIntent;
  keywords: string[];
  version?: string;
  status?: "stable" | "experimental" | "draft" | "deprecated" | "example";
  explanation: { field: string; reason: string }[];
}

/** A riglet's `meta` from a skill's doc: offline, and the same for the same input. */
export function inferMeta(doc: SkillDoc, context: InferenceContext): InferredMeta {
  const description = describeDoc(doc, context.name);
  const trigger = /\buse\b.{0,20}\bwhen ([^.]+)/i.exec(doc.description ?? "")?.[1];
  return {
    description,
    whenToUse: [trigger?.replace(/\s+/g, " ") ?? description],
    intent: /^#+ (?:step|phase) \d/im.test(doc.body) ? "playbook" : "cookbook",
    keywords: [],
    ...(context.isExample && { status: "example" }),
    explanation: [{ field: "whenToUse", reason: trigger ? "the description's trigger phrase" : "the description" }],
  };
}
