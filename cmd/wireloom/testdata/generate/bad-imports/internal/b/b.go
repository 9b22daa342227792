package b

import _ "example.com/cases/bad-imports/internal/a"
