// Loading and activating the package, which only a stage with an editor can measure.

module.exports = {
  async activation({ stage, rows }) {
    if (stage.activation) rows.push(await stage.activation());
  },
};
