// Turns an `@inline` tag in a function's doc comment into AssemblyScript's decorator of that name.
// TypeScript allows no decorator on a function, so written directly it would shut out ESLint and Prettier.
const { Node, NodeKind } = require('assemblyscript');

module.exports = class {
  afterParse(parser) {
    for (const source of parser.sources.filter((each) => !each.isLibrary)) {
      for (const statement of source.statements) {
        if (statement.kind !== NodeKind.FUNCTIONDECLARATION) continue;
        const { range } = statement;
        if (!/@inline\s*\*\/\s*$/.test(source.text.slice(0, range.start))) continue;
        const decorator = Node.createDecorator(Node.createIdentifierExpression('inline', range), null, range);
        statement.decorators = [decorator];
      }
    }
  }
};
