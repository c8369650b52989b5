"""Tables of facts about cortical areas; README.md in this folder gives their credits."""
