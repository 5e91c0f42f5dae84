import type { Span } from "../nix/source.js";

/** Which module imports which, by their keys. The empty key is the rig. */
export class ImportGraph {
  private readonly edges = new Map<string, { to: string; at: Span }[]>();

  add(from: string, to: string, at: Span): void {
    if (!this.edges.get(from)?.push({ to, at })) this.edges.set(from, [{ to, at }]);
  }

  /** The imports that close a circle. */
  circles(): Span[] {
    const closing: Span[] = [];
    const state = new Map<string, "open" | "done">([["", "open"]]);
    const trail = [{ key: "", next: 0 }];
    for (let top = trail.at(-1); top; top = trail.at(-1)) {
      const edge = this.edges.get(top.key)?.[top.next++];
      if (edge === undefined) {
        state.set(top.key, "done");
        trail.pop();
      } else if (state.get(edge.to) === "open") closing.push(edge.at);
      else if (!state.has(edge.to)) {
        state.set(edge.to, "open");
        trail.push({ key: edge.to, next: 0 });
      }
    }
    return closing;
  }
}
