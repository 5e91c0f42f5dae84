import type { SkillDoc } from "../../skill/skill.js";

/** A brief one-line description from any longer text, without its trigger sentences. */
export function summarise(text: string): string {
  const sentences = text
    .replace(/\s+/g, " ")
    .trim()
    .split(/(?<=[.!?]) /);
  return (sentences.find((sentence) => !/\buse\b.{0,20}\bwhen/i.test(sentence)) ?? sentences[0] ?? "").replace(
    /\.$/,
    "",
  );
}

/** What a skill or command does, also when its frontmatter does not say. Never empty. */
export function describeDoc(doc: SkillDoc, name: string): string {
  return summarise(doc.description ?? doc.blocks.find(({ kind }) => kind === "paragraph")?.text ?? "") || name;
}
