// Written by `npm run fit:intent`. The columns are playbook, cookbook, toolbox, sourcebook.

/** Each intent's points before any evidence. */
export const BASE_POINTS: readonly number[] = [-0.7, 0.5, -0.7, 1];

/** The points that each signal adds at full strength. */
export const WEIGHTS: Readonly<Record<string, readonly number[]>> = {
  "headings for steps or phases": [1, 0, -0.3, -0.9],
  "a section on a workflow or process": [0.8, -1.2, -0.2, 0],
  "a procedure fills much of the doc": [2.1, -1.3, -0.1, -0.6],
  "sections on inputs and output": [0.4, -1.5, -0.5, 0],
  "sections of rules": [0.6, -0.4, 0, -1.1],
  "numbered steps": [0.8, -0.6, 0, -1.1],
  "orders on when to ask, wait or stop": [0.8, 0, -0.6, -0.4],
  "rules with always, never or must": [0.5, 0, -0.3, -0.3],
  "talk of findings and reports": [2.9, 0, -1.3, -1.5],
  "a form to fill in": [0.4, 0, -0.3, -0.2],
  "it is run as a command": [0.5, 0, -0.2, -0.2],
  "the description speaks of a process or review": [1.2, -0.4, -0.2, -0.6],
  "the description names one job to carry out": [0.5, -1, 0, -1.5],
  "sections on patterns and practices": [-1.2, 1.5, -0.5, 0],
  "code examples": [-1, 1.2, 0, -1.1],
  "advice on what to prefer and avoid": [-0.5, 2.1, -0.6, -1],
  "the description speaks of techniques": [-0.7, 0.4, -0.3, 0],
  "the description speaks of building things": [-0.2, 0.8, -0.2, -0.4],
  "sections on tools and commands": [0, -0.8, 1.3, -0.4],
  "command lines to run": [-0.1, 0, 1.3, -1.4],
  "shell examples": [-1, 0, 1, -1.5],
  "bundled scripts": [0, -0.2, 0.6, -0.5],
  "the description offers tools": [-0.2, -0.3, 0.6, -0.1],
  "the description offers to fetch, search or convert": [-1.7, -0.5, 2.4, -0.1],
  "sections on concepts and facts": [-0.4, -0.5, -1.8, 2.8],
  tables: [-1.3, 0, -0.2, 0.4],
  "statements, with few orders and little code": [0, -1, 0, 0.4],
  "the description offers knowledge": [-0.5, -0.2, 0, 0.4],
};
