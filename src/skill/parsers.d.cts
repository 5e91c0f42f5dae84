import type matter from "gray-matter";
import type MarkdownIt from "markdown-it";
import type * as yaml from "yaml";

export function loadYaml(): typeof yaml;
export function loadMatter(): typeof matter;
export function loadMarkdownIt(): typeof MarkdownIt;
