#!/bin/sh
# Linked under a solver's name, this does what the test put in $MOCK.
eval "$MOCK"
