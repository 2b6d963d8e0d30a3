// See preload.mjs.
module.exports = {};
