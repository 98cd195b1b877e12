"""The dialogs that compare methods and sweep a setting."""
