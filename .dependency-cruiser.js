export default {
  forbidden: [
    {
      name: 'no-circle',
      comment: 'These files import each other in a circle. Move what they share into a file of its own.',
      severity: 'error',
      from: {},
      to: { circular: true },
    },
    {
      name: 'undeclared-package',
      comment: 'Declare this package in package.json.',
      severity: 'error',
      from: {},
      to: { dependencyTypes: ['npm-no-pkg', 'npm-unknown', 'unknown'] },
    },
    {
      name: 'development-package',
      comment: 'An installed hullsweep has only the packages under "dependencies".',
      severity: 'error',
      from: { pathNot: String.raw`^(test|bench|scripts)/|^[^/]+\.js$` },
      to: { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['type-only'], pathNot: '@types/' },
    },
  ],
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    doNotFollow: ['node_modules', '^store/generated/'],
    exclude: ['^dist/', '^examples/', '/fixtures/study/', '(^|/)\\.hullsweep/', '^store/generated/'],
    preserveSymlinks: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'node', 'default', 'types'],
      mainFields: ['module', 'main', 'types'],
    },
  },
};
