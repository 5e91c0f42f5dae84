import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/build.ts"],
    // Many tests start Node, git or Nix. These only stop a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
