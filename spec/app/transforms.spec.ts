import assert from 'node:assert/strict';
import { Transforms } from '../../lib/app/transforms';

describe("an evaluation's transforms", () => {
  const append = (text) => (evaluation) => void (evaluation.request.code += text);

  it('run in their fixed order, whichever was set first, and each waits for the last', async () => {
    const transforms = new Transforms(assert.ifError);
    transforms.set('captures', append('c'));
    transforms.set('scripts', (evaluation) => Promise.resolve(evaluation).then(append('s')));
    transforms.set('fiddles', append('f'));
    const evaluation = { request: { code: '' } };
    await transforms.apply(evaluation);
    assert.equal(evaluation.request.code, 'fsc');
  });

  it('delay nothing unless one of them has to wait', () => {
    const transforms = new Transforms(assert.ifError);
    transforms.set('scripts', append('s'));
    const evaluation = { request: { code: '' } };
    assert.equal(transforms.apply(evaluation), undefined);
    assert.equal(evaluation.request.code, 's');
  });

  it('go on after one that throws or rejects, and report it', async () => {
    const errors = [];
    const transforms = new Transforms((error) => errors.push(error.message));
    transforms.set('fiddles', () => assert.fail('thrown'));
    transforms.set('scripts', () => Promise.reject(new Error('rejected')));
    transforms.set('captures', append('c'));
    const evaluation = { request: { code: '' } };
    await transforms.apply(evaluation);
    assert.deepEqual([evaluation.request.code, errors], ['c', ['thrown', 'rejected']]);
  });
});
