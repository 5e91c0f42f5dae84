// Most skills never need these parsers, and loading them costs more than linting a riglet. This file is CommonJS
// because only `require` both waits until it is called and gives its result at once.
exports.loadYaml = () => require("yaml");
exports.loadMatter = () => require("gray-matter");
exports.loadMarkdownIt = () => require("markdown-it");
