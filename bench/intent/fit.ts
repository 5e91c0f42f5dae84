// Rewrites the weights of the intent signals from the tuning sets: npm run fit:intent -- CHECKOUTS
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { INTENTS, measureSignals, SIGNALS } from "../../src/import/infer/signals.js";
import { readSkillDoc } from "../../src/skill/read-skill.js";
import { filesUnder } from "../corpus-skills.js";
import { checkoutsFolder, readLabels } from "./labels.js";

/** How much a row of each set counts. An author's own label counts most. */
const SETS = { authored: 3, tuning: 1, "tuning-wider": 1 };
/** The rarer intents count more, so that they are answered at all. In the order of `INTENTS`. */
const CLASS_WEIGHTS = [1, 1, 1.2, 1.4];
const ROUNDS = 1500;
const SHRINKAGE = 0.0015;
/** Every signal follows from rigup's definitions, so it counts even where the labels are too few to show it. */
const LEAST_WEIGHT = 0.4;
const FOLDS = 6;

interface Row {
  /** The signals' strengths. */
  readonly inputs: readonly number[];
  readonly answer: number;
  readonly weight: number;
}

/** One line for each input, one column for each intent. */
type Model = number[][];

function scores(model: Model, { inputs }: Row): number[] {
  return INTENTS.map((_, column) => inputs.reduce((sum, input, line) => sum + input * model[line][column], 0));
}

/** Logistic regression by gradient descent, in which a signal's weights keep the sign that `favours` gives them. */
function fit(rows: readonly Row[]): Model {
  let model: Model = SIGNALS.map(() => INTENTS.map(() => 0));
  for (let round = 0; round < ROUNDS; round++) {
    const errors = rows.map((row) => {
      const odds = scores(model, row).map(Math.exp);
      const total = odds.reduce((sum, odd) => sum + odd);
      return odds.map((odd, column) => (row.weight * (odd / total - Number(column === row.answer))) / rows.length);
    });
    model = model.map((weights, line) =>
      weights.map((weight, column) => {
        const stepped = weight - rows.reduce((sum, row, at) => sum + row.inputs[line] * errors[at][column], 0);

        const shrunk = stepped - SHRINKAGE * weight;
        return SIGNALS[line].favours === INTENTS[column] ? Math.max(LEAST_WEIGHT, shrunk) : Math.min(0, shrunk);
      }),
    );
  }
  return model;
}

function isRight(model: Model, row: Row): boolean {
  const points = scores(model, row);
  return points[row.answer] === Math.max(...points);
}

const rows = Object.entries(SETS).flatMap(([set, weight]) =>
  (readLabels(set, checkoutsFolder()) ?? process.exit(2)).map(({ folder, label }): Row => {
    const answer = (INTENTS as readonly string[]).indexOf(label);
    const strengths = measureSignals(readSkillDoc(readFileSync(join(folder, "SKILL.md"))), filesUnder(folder));
    return { inputs: strengths, answer, weight: weight * CLASS_WEIGHTS[answer] };
  }),
);

let right = 0;
for (let fold = 0; fold < FOLDS; fold++) {
  const model = fit(rows.filter((_, at) => at % FOLDS !== fold));
  right += rows.filter((row, at) => at % FOLDS === fold && isRight(model, row)).length;
}
console.log(`${FOLDS}-fold cross-validation: ${right} of ${rows.length}`);

const lines = fit(rows).map((weights) => `[${weights.map((weight) => Number(weight.toFixed(1))).join(", ")}]`);
const keyOf = (name: string): string => (name.includes(" ") ? JSON.stringify(name) : name);
writeFileSync(
  new URL("../../src/import/infer/intent-weights.ts", import.meta.url),
  `// Written by \`npm run fit:intent\`. The columns are ${INTENTS.join(", ")}.



/** The points that each signal adds at full strength. */
export const WEIGHTS: Readonly<Record<string, readonly number[]>> = {
${SIGNALS.map(({ name }, line) => `  ${keyOf(name)}: ${lines[line]},`).join("\n")}
};
`,
);
