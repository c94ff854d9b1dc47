// What the race does in each program, and the answers that it must get.
import assert from 'node:assert/strict';
import { named } from './support/editor';

export const SHOP = {
  mainClass: 'Shop',
  collection: 'items',
  checkFirstView: ({ threads, frames, variables }) =>
    assert.ok(threads.length > 200 && frames.length === 20 && variables.length >= 13),
  checkStep: ({ variables }) => assert.match(named(variables, 'orderId').value, /order-17/),
  question: (i) => [`items.get(${i}).quantity() + customer.level`, `${i + 3}`],
  condition: 'i == 3000',
};

export const ATLAS = {
  mainClass: 'Atlas',
  collection: 'places',
  checkFirstView: ({ frames, variables }) => assert.ok(frames.length === 2 && variables.length >= 12),
  checkStep({ frame, variables }) {
    assert.match(frame.name, /survey/);
    assert.match(named(variables, 'greeting').value, /Καλημέρα/);
  },
  question: (i) => [`places.get("町-${i}").population() + greeting.length()`, `${i * 1000 + 8}`],
  condition: 'place.name.equals("町-0") && i >= 3000',
};
