import { byte, int, list, nothing, struct } from '../codec';
import { commandSet } from '../command';
import { modifier } from '../events';

export const EventRequest = commandSet('EventRequest', 15, {
  Set: [1, struct({ eventKind: byte, policy: byte, modifiers: list(modifier) }), int],
  Clear: [2, struct({ eventKind: byte, request: int }), nothing],
});
