import { writeFileSync } from "node:fs";
import { ruleReference } from "../src/lint/explain.js";

writeFileSync(new URL("../docs/rules.md", import.meta.url), ruleReference());
