import { stringify } from "@iarna/toml";

/** An integer is a bigint and a float a number, since Nix tells 1 from 1.0. */
export type TomlValue = string | bigint | number | boolean | readonly TomlValue[] | ReadonlyMap<string, TomlValue>;

export type Json = null | string | number | boolean | readonly Json[] | { readonly [key: string]: Json };

/** The keys that lead from the top of a document to a value. */
export type KeyPath = readonly string[];

export function isList(value: TomlValue): value is readonly TomlValue[] {
  return Array.isArray(value);
}

export function formatKey(path: KeyPath): string {
  return path.map((key) => (/^[\w-]+$/.test(key) ? key : basicString(key))).join(".");
}

/** A value on one line. */
export function formatValue(value: TomlValue): string {
  if (typeof value === "string") return basicString(value);
  if (typeof value === "number") return formatFloat(value);
  if (typeof value !== "object") return String(value);
  if (isList(value)) return `[${value.map(formatValue).join(", ")}]`;
  const entries = [...value].map(([key, item]) => `${formatKey([key])} = ${formatValue(item)}`);
  return entries.length === 0 ? "{}" : `{ ${entries.join(", ")} }`;
}

export function toJson(value: TomlValue): Json {
  if (typeof value === "bigint") return Number(value);
  if (typeof value !== "object") return value;
  return isList(value) ? value.map(toJson) : Object.fromEntries([...value].map(([key, item]) => [key, toJson(item)]));
}

export function startsWith(path: KeyPath, prefix: KeyPath): boolean {
  return sharedLength(path, prefix) === prefix.length;
}

export function sharedLength(a: KeyPath, b: KeyPath): number {
  const differs = a.findIndex((key, index) => key !== b[index]);
  return differs < 0 ? a.length : differs;
}

/** JSON's escapes are all TOML's too, and TOML also forbids a bare DEL. */
function basicString(text: string): string {
  return JSON.stringify(text).replaceAll("\x7f", "\\u007f");
}

function formatFloat(value: number): string {
  if (!Number.isFinite(value)) return stringify.value(value);
  return /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
}
