// Every method and option, from their declarations.
import { choicesOf } from '../../io/option-text.js';
import { fileOptions } from '../../io/options.js';
import { METHODS } from '../../methods/index.js';
import { replicateOptions } from '../../replicate/options.js';
import { reportOptions } from '../../report/options.js';
import { type Declarations, defaultText } from '../../runtime/options.js';
import { predictOptions } from '../../saved-model/new-rows.js';
import { shortFormOptions } from '../../short-form/options.js';
import type { Catalog, Field } from '../messages.js';

function fieldsOf(options: Declarations): Field[] {
  return Object.entries(options).flatMap(([name, declaration]) => {
    const { rule, help, example, group = 'Options', common = false } = declaration;
    const { syntax } = rule;
    if (!syntax) return [];
    const usual = defaultText(declaration);
    return { name, help, example, group, common, syntax, choices: choicesOf(syntax), usual };
  });
}

export function catalog(): Catalog {
  return {
    methods: METHODS.map(({ name, command, title, purpose, suits, options }) => ({
      name,
      command,
      title,
      purpose,
      suits,
      fields: fieldsOf(options),
    })),
    reading: fieldsOf(fileOptions).filter(({ name }) => name !== 'id'),
    drawing: fieldsOf(reportOptions),
    sequels: {
      predict: fieldsOf(predictOptions),
      replicate: fieldsOf(replicateOptions),
      shortForm: fieldsOf(shortFormOptions),
    },
  };
}
