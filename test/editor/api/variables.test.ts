import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { afterTest } from '../../support/cleanUp';
import { breakAt, command, configure, openFiles } from './editor';
import { pressF5 } from './watchedSession';

const BASKET = `package shop;

public class Basket {
  static int made = 1;
  int size = 2;

  public static void main(String[] args) {
    int mask = 255;
    Basket basket = new Basket();
    var names = new java.util.ArrayList<>(java.util.List.of("tea"));
    System.out.println(mask + basket.size); // @print
  }
}`;

async function stopInBasket() {
  const document = await openFiles({ 'shop/Basket.java': BASKET });
  breakAt(document, 'print');
  const session = await pressF5();
  const { frame } = await session.expectStop('print');
  await command('workbench.debug.action.focusVariablesView');
  return { session, frame };
}

/** Resolves when the session has taken the change. */
async function toggle(session, name, state) {
  afterTest(() => vscode.workspace.getConfiguration('jvmDebug').update(name, undefined, true));
  await command(`jvmDebug.${name}.${state}`);
  await session.response('updateSettings');
}

async function childrenOf({ session }, frame, expression) {
  const { variablesReference } = await session.customRequest('evaluate', { expression, frameId: frame.id });
  return (await session.customRequest('variables', { variablesReference })).variables.map(({ name }) => name).join();
}

describe('the toggles of the Variables view', () => {
  it('redraw a stopped session in hexadecimal and back', async () => {
    const { session } = await stopInBasket();
    await toggle(session, 'showHex', 'on');
    await session.shows('mask', /^0xff$/i);
    session.messages.length = 0;
    await toggle(session, 'showHex', 'off');
    await session.shows('mask', /^255$/);
  });

  it('outlast a restart', async () => {
    const { session } = await stopInBasket();
    await toggle(session, 'showHex', 'on');
    await session.shows('mask', /^0xff$/i);
    await command('workbench.action.debug.restart');
    await session.expectStop('print', { mask: '0xff' });
  });

  it('qualify class names', async () => {
    const { session } = await stopInBasket();
    await session.shows('basket', /^Basket/);
    await toggle(session, 'showQualifiedNames', 'on');
    await session.shows('basket', /^shop\.Basket/);
  });

  it('add static fields, and open collections as raw fields', async () => {
    const { session, frame } = await stopInBasket();
    assert.doesNotMatch(await childrenOf(session, frame, 'basket'), /made/);
    await toggle(session, 'showStatics', 'on');
    assert.match(await childrenOf(session, frame, 'basket'), /made/);
    assert.doesNotMatch(await childrenOf(session, frame, 'names'), /elementData/);
    await toggle(session, 'showLogicalViews', 'off');
    assert.match(await childrenOf(session, frame, 'names'), /elementData/);
  });

  it("change the workspace's value where it has one", async () => {
    await configure('jvmDebug.showHex', true, vscode.ConfigurationTarget.Workspace);
    const { session } = await stopInBasket();
    await session.shows('mask', /^0xff$/i);
    await toggle(session, 'showHex', 'off');
    await session.shows('mask', /^255$/);
  });
});
