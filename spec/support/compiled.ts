// JavaScript with source maps, laid out as the ClojureScript compiler does it.

export const CART = `(ns shop.cart)

(defn price! [sku]
  (throw (js/Error. (str "no price for " sku))))

(defn total [skus]
  (map price! skus))
`;

const CORE = '(ns cljs.core)\n\n(defn map [f items]\n  (.map items f))\n';

const CART_JS = `globalThis.shop = {cart: {}};
shop.cart.price_BANG_ = function shop$cart$price_BANG_(sku) {
throw new Error("no price for " + sku);
};
shop.cart.total = function shop$cart$total(skus) {
return compiledCore.map(shop.cart.price_BANG_, skus);
};
`;

const CORE_JS = `globalThis.compiledCore = {};
compiledCore.map = function cljs$core$map(f, items) {
return [f(items[0])];
};
`;

/** Each generated line leads to one place: CART_JS's third to 4:3, and its sixth to 7:3. */
const CART_MAPPINGS = 'AAAA;AAEA;AACE;;AAEF;AACE';
const CORE_MAPPINGS = 'AAAA;AAEA;AACE';

function sourceMap(source, contents, mappings = CART_MAPPINGS) {
  const sourcesContent = contents && [contents];
  return JSON.stringify({ version: 3, sources: [source], sourcesContent, names: [], mappings });
}

/** As shadow-cljs writes them: resource names, and the sources inside the maps. */
export function shadowOutput(folder = 'public/js/cljs-runtime') {
  return {
    [`${folder}/shop.cart.js`]: `${CART_JS}//# sourceMappingURL=shop.cart.js.map\n`,
    [`${folder}/shop.cart.js.map`]: sourceMap('shop/cart.cljs', CART),
    [`${folder}/cljs.core.js`]: `${CORE_JS}//# sourceMappingURL=cljs.core.js.map\n`,
    [`${folder}/cljs.core.js.map`]: sourceMap('cljs/core.cljs', CORE, CORE_MAPPINGS),
  };
}

/** As the plain compiler and Figwheel write them: bare names, and copies of the sources. */
export function compilerOutput(folder = 'target/public/out') {
  return {
    [`${folder}/shop/cart.js`]: `${CART_JS}//# sourceMappingURL=cart.js.map?rel=17\n`,
    [`${folder}/shop/cart.js.map`]: sourceMap('cart.cljs?rel=17'),
    [`${folder}/shop/cart.cljs`]: CART,
  };
}

export function withInlineMap() {
  const map = Buffer.from(sourceMap('shop/cart.cljs', CART)).toString('base64');
  return `${CART_JS}//# sourceMappingURL=data:application/json;charset=utf-8;base64,${map}\n`;
}
