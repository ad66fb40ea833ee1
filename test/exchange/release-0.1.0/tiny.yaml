format: gdp/1
variables:
  x: { lower: 0, upper: 10 }
minimize: x
disjunctions:
  - name: side
    disjuncts:
      - { name: Low, constraints: ['1 <= x <= 2'] }
      - { name: High, constraints: ['x^2 >= 25'] }
