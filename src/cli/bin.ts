#!/usr/bin/env node
import { loadCli } from "./precompiled.js";

declare const RIGLET_VERSION: string;

const args = process.argv.slice(2);

// Answered before anything else is loaded.
if (args.length === 1 && (args[0] === "--version" || args[0] === "-V")) process.stdout.write(`${RIGLET_VERSION}\n`);
else void loadCli(__dirname, args[0]).main(RIGLET_VERSION, args);
