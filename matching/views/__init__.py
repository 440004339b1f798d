"""The screens of matching rules: the editor with its test bench, history, import and export."""
