"""A contract for the import check: from outside a listed package, only its `__init__` may be imported."""

from importlinter import Contract, ContractCheck, fields, output


class FrontDoors(Contract):
    packages = fields.SetField(subfield=fields.StringField())

    def check(self, graph, verbose):
        intrusions = sorted(
            f"{importer} imports {hidden}; import it from {package}"
            for package in self.packages
            for hidden in graph.find_descendants(package)
            for importer in graph.find_modules_that_directly_import(hidden)
            if not f"{importer}.".startswith(f"{package}.")
        )
        return ContractCheck(kept=not intrusions, metadata={"intrusions": intrusions})

    def render_broken_contract(self, check):
        for intrusion in check.metadata["intrusions"]:
            output.print_error(intrusion)
