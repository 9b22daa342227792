package a

import _ "example.com/cases/bad-imports/internal/b"
