/** The text in which the page holds its module. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { fromSeptets, toSeptets } from "../src/engine/septets";

test("bytes of every value and length come back, from text that HTML leaves alone", () => {
  for (let value = 0; value < 256; value++) {
    for (let length = 0; length < 16; length++) {
      const bytes = Uint8Array.from({ length }, (_, at) => value + at * (at - 1));
      const text = toSeptets(bytes);
      assert.doesNotMatch(text, /[\0\n\r<]|\P{ASCII}/u);
      assert.deepEqual(fromSeptets(text), bytes);
    }
  }
});
