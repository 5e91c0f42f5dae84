/** rigup's entrypoint riglets. A rig can hold only one. */
export const HARNESSES = ["claude-code", "opencode", "cursor", "copilot-cli", "pi", "vscode-copilot"] as const;

export type Harness = (typeof HARNESSES)[number];

export const PROJECT_TEMPLATES = ["default", "minimal"] as const;

export type ProjectTemplate = (typeof PROJECT_TEMPLATES)[number];

/** The intents, with what a riglet of each mainly holds. */
export const INTENT_PURPOSES = {
  sourcebook: "facts, terms and domain context",
  toolbox: "tools, with little on how they combine",
  cookbook: "techniques and patterns",
  playbook: "a procedure or rules to follow",
  base: "no doc: tools and options for other riglets",
} as const;

export type NewIntent = keyof typeof INTENT_PURPOSES;
