ann:
  hash: "$2b$04$RmIIM5E2WkAbtwAWdOmHTelR27UPBMpmhK1CyD8Tm0nYKQDPs0wxy"
  roles:
  - sales
  attributes:
    level: 3
