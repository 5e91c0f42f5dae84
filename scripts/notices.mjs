import { readdirSync, readFileSync } from "node:fs";

/** The licence of each library among a bundle's inputs. Most ask for their text to go with every copy. */
export function noticesFor(inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version}\n\n${file ? readFileSync(`${folder}/${file}`, "utf8").trim() : `Licence: ${license}`}\n`;
  });
  return ["The files of this folder include these libraries.\n", ...new Set(notices)].join(`\n${"-".repeat(80)}\n\n`);
}
