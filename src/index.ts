export { RigletError } from "./errors.js";
