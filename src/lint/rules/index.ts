import { forcedDisclosure } from "./forced-disclosure.js";
import { unusedSuppression } from "./unused-suppression.js";
import { latentError } from "./latent-error.js";
import { disclosedBase } from "./disclosed-base.js";
import { missingMainDoc } from "./missing-main-doc.js";
import { helperArguments } from "./helper-arguments.js";
import { unknownHelper } from "./unknown-helper.js";
import { conflictingDefinitions } from "./conflicting-definitions.js";
import { wrongType } from "./wrong-type.js";
import { invalidValue } from "./invalid-value.js";
import { undeclaredOption } from "./undeclared-option.js";
import { missingOption } from "./missing-option.js";
import { unknownOption } from "./unknown-option.js";
import { missingImport } from "./missing-import.js";
import { moduleShape } from "./module-shape.js";
import { fileShape } from "./file-shape.js";
import { evaluation } from "./evaluation.js";
import { wrongPathKind } from "./wrong-path-kind.js";
import { missingPath } from "./missing-path.js";
import { missingAttribute } from "./missing-attribute.js";
import { duplicateAttribute } from "./duplicate-attribute.js";
import { undefinedVariable } from "./undefined-variable.js";
import { syntax } from "./syntax.js";
import { oldSchema } from "./old-schema.js";
import type { Rule } from "../rule.js";

/** Every rule. `old-schema` is first, so that it words the faults that an old riglet causes. */
export const RULES: readonly Rule[] = [
  oldSchema,
  syntax,
  undefinedVariable,
  duplicateAttribute,
  missingAttribute,
  missingPath,
  wrongPathKind,
  evaluation,
  fileShape,
  moduleShape,
  missingImport,
  unknownOption,
  missingOption,
  undeclaredOption,
  invalidValue,
  wrongType,
  conflictingDefinitions,
  unknownHelper,
  helperArguments,
  missingMainDoc,
  disclosedBase,
  latentError,
  unusedSuppression,
  forcedDisclosure,
];
