"""A shop as an ERP holds it: routings, work centres, shifts, changeovers and due dates. Private."""
