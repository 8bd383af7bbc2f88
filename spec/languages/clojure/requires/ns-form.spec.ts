import assert from 'node:assert/strict';
import { withRequirement } from '../../../../lib/languages/clojure/requires/ns-form';
import { SourceText } from '../../../../lib/model/text';

const SET = { namespace: 'c.set', alias: 'set' };
const IS = { namespace: 'c.test', refer: 'is' };
const UUID = { className: 'java.util.UUID' };

const added = (text, requirement, file = 'a.clj') =>
  withRequirement({ source: new SourceText(text), offset: text.length, file }, requirement);

describe('adding to an ns form', () => {
  // What stands between « and » is added, and all else stays.
  for (const [title, requirement, marked, file] of [
    ['starts a clause', SET, '(ns a«\n  (:require [c.set :as set])»)\n(f)'],
    ['follows the docstring', SET, '(ns ^:x a\n    "Docs."«\n    (:require [c.set :as set])»)'],
    ['goes before the imports', SET, '(ns a«\n  (:require [c.set :as set])»\n  (:import x.Y))'],
    ['fills an empty clause', SET, '(ns a (:require« [c.set :as set]»))'],
    [
      'keeps the order',
      SET,
      '(ns a\n  (:require b ; why\n«            [c.set :as set]\n»            ;; about d\n            d))',
    ],
    ['goes first', SET, '(ns a\n  (:require «[c.set :as set]\n            »[d :as d]))'],
    [
      'goes above the first comment',
      SET,
      '(ns a\n  (:require\n«   [c.set :as set]\n»   ;; about d\n   [d :as d]))',
    ],
    [
      'goes last when there is no order',
      SET,
      '(ns a\n\t(:require\n\t\tz\n\t\tb«\n\t\t[c.set :as set]»))',
    ],
    ['stays on one line', SET, '(ns a (:require b« [c.set :as set]» d))'],
    ['keeps CRLF', SET, '(ns a\r\n  (:require b«\r\n            [c.set :as set]»))\r\n'],
    [
      'leaves a discarded entry alone',
      SET,
      '(ns a\n  (:require #_[c.set]\n            b«\n            [c.set :as set]»))',
    ],
    ['gives a bare namespace its alias', SET, '(ns a (:require «[»c.set« :as set]»))'],
    ['adds an alias beside a refer', SET, '(ns a (:require [c.set« :as set» :refer [union]]))'],
    [
      'keeps another alias',
      SET,
      '(ns a (:require [c.set :as s]«\n                [c.set :as set]»))',
    ],
    ['adds a refer beside an alias', IS, '(ns a (:require [c.test :as t« :refer [is]»]))'],
    ['joins the referred names', IS, '(ns a (:require [c.test :refer [deftest« is» testing]]))'],
    ['starts the imports', UUID, '(ns a\n  (:require b)«\n  (:import (java.util UUID))»)'],
    ["joins the class's package", UUID, '(ns a (:import [java.util Date« UUID»]))'],
    ['follows vectors', UUID, '(ns a\n  (:import [java.io File]«\n           [java.util UUID]»))'],
    ['follows full names', UUID, '(ns a\n  (:import java.io.File«\n           java.util.UUID»))'],
    [
      'guards an import in .cljc',
      UUID,
      '(ns a«\n  #?(:clj (:import (java.util UUID)))»)',
      'a.cljc',
    ],
    [
      'finds the guarded imports',
      UUID,
      '(ns a #?(:cljs (:import goog.Uri) :clj (:import (java.util Date« UUID»))))',
      'a.cljc',
    ],
    ['edits the ns form in force', SET, '(ns a)\n(ns b«\n  (:require [c.set :as set])»)\n'],
    [
      'requires a record with its import',
      { namespace: 'b-c', className: 'b_c.R' },
      '(ns a«\n  (:require [b-c])\n  (:import (b_c R))»)',
    ],
  ]) {
    it(title, () => {
      const before = marked.replace(/«[^»]*»/g, '');
      assert.equal(added(before, requirement, file), marked.replace(/[«»]/g, ''));
    });
  }

  it('leaves a comment after the closing brackets on its line', () => {
    assert.equal(
      added('(ns a\n  (:require b)) ; about b (really)\n', SET),
      '(ns a\n  (:require b ; about b (really)\n            [c.set :as set]))\n',
    );
  });

  it('refuses a form that is missing or unclosed', () => {
    assert.throws(() => added('(f)', SET), /no ns form/);
    assert.throws(() => added('(ns a (:require b)\n(f)', SET), /Close its brackets/);
  });
});
