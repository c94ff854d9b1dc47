import assert from 'node:assert/strict';
import { languageOf, textOfBytes } from '../../../src/debug/values/documents/textForms';

describe('the language of a value', () => {
  const samples = {
    json: ['{}', '[]', ' {"a": 1}', '[{"a": "cut he', '[1, 2]', '[["a"]]', '[true]'],
    xml: ['<?xml version="1.0"?>', '<a/>', '<a b="1">text</a>', '<!DOCTYPE html><p>', '<soap:Body>\n<cut'],
    sql: ['select 1 from dual', 'INSERT INTO t VALUES (1)', 'update t a set b = 1', 'with t as (select 1)'],
    plaintext: ['', '[INFO] ready', '[1] done', '{name=Ann}', '<none>', 'a < b', 'select one', 'update your profile'],
  };
  for (const [language, texts] of Object.entries(samples))
    it(`is ${language}`, () => {
      for (const text of texts) assert.equal(languageOf(text), language, text);
    });
});

describe('bytes', () => {
  it('are text although a limit cuts a character, and not if they end so themselves', () => {
    const bytes = Buffer.from('a€').subarray(0, 3);
    assert.deepEqual([textOfBytes(bytes, true), textOfBytes(bytes, false)], ['a', undefined]);
  });
});
