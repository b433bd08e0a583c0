"""The usual names of a log's columns, in English and the main European languages."""

from collections.abc import Sequence
from functools import cache

from aislewise.errors import InputError
from aislewise.settings.intake import Columns
from aislewise.tables.table import column_key

_NUMBERED = ("{}id", "{}no", "{}nr", "{}num", "{}number", "{}nummer", "{}code", "{}key", "{}ref", "id{}", "no{}",
             "nr{}", "n{}", "node{}", "nde{}", "num{}", "numero{}", "numerode{}", "numer{}", "cod{}", "code{}",
             "codigo{}", "codigode{}", "codice{}", "kod{}", "idde{}", "{}")  # fmt: skip
_NAMED = ("{}", "{}name", "{}desc", "{}description", "nom{}", "nombre{}", "nome{}", "{}id", "{}code", "{}no", "{}nr")

# A word with # stands for its numbered forms too (`bon#`: Bon-Nr., id_bon, Bonnummer), one with @ for its named
# forms. Earlier words win.
_WORDS = {
    "receipt": """receipt# basket# transaction# invoice# ticket# order# txn# trans# trx# tx# bill# cart# sale# docket#
        bon# beleg# kassenbon# kassenzettel# rechnung# rechnungs# transaktion# transaktions# bestell# warenkorb#
        ticketdecaisse# facture# commande# panier# recu# recibo# factura# transaccion# pedido# tique# scontrino#
        ricevuta# transazione# ordine# fattura# talao# fatura# cupom# transacao# kassabon# transactie# factuur# paragon#
        paragonu# transakcji# kvitto# kvittering# kuitti# uctenka# doklad# tid""",
    "product": """product# item# sku# article# stockcode artikel# art# produkt# produit# producto# articulo# prodotto#
        articolo# produto# artigo# towar# towaru# produktu# vare# vara# tuote# zbozi# plu# ean# ean13 gtin upc barcode
        reference referencia labels label items products""",
    "name": """productname itemname articlename productdescription itemdescription itemdesc productdesc description
        artikelname artikelbezeichnung artikeltext bezeichnung produktname libelle libellearticle libelleproduit
        designation nomproduit nomduproduit descripcion nombreproducto descrizione descricao omschrijving productnaam
        artikelnaam artikelomschrijving nazwatowaru nazwaproduktu nazwa varenavn benamning""",
    "store": """store# shop# branch# outlet# site# filiale# filial# markt# laden# geschaft# magasin# boutique# tienda#
        sucursal# negozio# puntovendita# loja# winkel# filiaal# vestiging# sklep# sklepu# butik# butikk# myymala#
        prodejna# storename shopname branchname location# locationname""",
    "date": """date datetime timestamp transactiondate transactiondatetime transactiontimestamp receiptdate invoicedate
        orderdate saledate salesdate purchasedate businessdate businessday tradingdate txndate transdate billdate soldat
        purchasedat orderedat createdat dateandtime datelocal localdate localtime timestamputc datetimeutc dateutc ts
        datum belegdatum bondatum verkaufsdatum rechnungsdatum kaufdatum zeitstempel zeitpunkt datumzeit datumuhrzeit
        datumtijd dateheure dateetheure datevente datedevente dateticket horodatage fecha fechahora fechayhora
        fechaventa data dataora datahora datavendita datasprzedazy dato paivamaara pvm day tag jour dia giorno dag""",
    "time": """time transactiontime receipttime saletime ordertime transtime timeofday timeutc uhrzeit zeit heure hora
        ora orario tijd tijdstip godzina czas klockslag klokkeslett aika cas""",
    "till": """till# register# terminal# checkout# lane# cashregister# posid posterminal workstation# kasse# kassen#
        caisse# caja# cassa# caixa# kassa# kasa# kasy# pokladna#""",
    "customer": """customer# household# member# loyalty# loyaltycard# card# client# user# shopper# kunde# kunden#
        kundenkarte# cliente# klant# klient# klienta# kund# asiakas#""",
    "quantity": """quantity qty units unitssold quantitysold qtysold salesquantity salesqty itemqty count pieces menge
        anzahl stuck stueck stuckzahl quantite qte cantidad unidades cant quantita qta quantidade qtd aantal hoeveelheid
        ilosc antal antall maara mnozstvi""",
    "amount": """lineamount linetotal linevalue salesvalue salesamount saleamount netamount netsales amount sales
        revenue extendedprice extendedamount totalprice totalamount totalsales grossamount grosssales turnover spend
        betrag umsatz gesamtpreis gesamtbetrag positionsbetrag montant montantttc montantht prixtotal totalttc importe
        monto ventas importo valor valortotal montante bedrag omzet wartosc kwota belopp belob belop castka total totale
        totaal summe summa gesamt value wert valore""",
    "price": """unitprice priceperunit priceeach itemprice sellingprice price einzelpreis stuckpreis verkaufspreis preis
        prixunitaire prix preciounitario precio prezzounitario prezzo precounitario preco stukprijs prijs cena pris
        hinta""",
    "status": """linestatus linetype status transactionstatus transactiontype receiptstatus receipttype orderstatus
        saletype recordtype txntype type belegart buchungsart vorgang typ statut estado stato tipo soort""",
    "returned": """isreturn return returned isreturned returnflag refund isrefund refunded retoure ruckgabe retour
        devolucion reso devolucao zwrot retur""",
    "voided": "isvoid void voided isvoided voidflag linevoid storno storniert stornato",
    "cancelled": """iscancelled iscanceled cancelled canceled cancel cancelflag cancelledflag abgebrochen annule
        annulation anulado cancelado annullato geannuleerd anulowany""",
    "pick": "addtocartorder pickorder picksequence pickseq pickposition pickingorder pickingsequence",
    "subcategory": """subcategory@ productsubcategory subcat subgroup@ subclass subcommodity@ level2 aisle@
        unterkategorie untergruppe unterwarengruppe souscategorie sousfamille subcategoria subfamilia sottocategoria
        subcategorie subgroep podkategoria underkategori""",
    "category": """category@ productcategory itemcategory level1 productgroup group@ commodity@ class family kategorie
        warengruppe categorie famille categoria familia productgroep groep kategoria kategori varugrupp""",
    "department": """department@ dept@ division section abteilung hauptgruppe hauptwarengruppe rayon departement
        departamento seccion reparto afdeling dzial avdelning""",
}
_UNITS = ("eur", "usd", "gbp", "chf", "pln", "sek", "nok", "dkk", "czk", "euro", "brutto", "netto", "gross", "net")
ROLES = tuple(_WORDS)


@cache
def aliases(role: str) -> dict[str, int]:
    """The keys of the names for ``role``, each with its rank."""
    names: list[str] = []
    for word in _WORDS[role].split():
        forms = _NUMBERED if word[-1] == "#" else _NAMED if word[-1] == "@" else ("{}",)
        names += [form.format(word.rstrip("#@")) for form in forms]
    if role in ("amount", "price"):
        names += [name + unit for name in names for unit in _UNITS]
    return {name: rank for rank, name in enumerate(dict.fromkeys(names))}


def candidates(keys: Sequence[str], role: str) -> list[int]:
    """The columns, given by their keys, that could play ``role``, the likeliest first."""
    known = aliases(role)
    return sorted((i for i, key in enumerate(keys) if key in known), key=lambda i: known[keys[i]])


def match_columns(header: Sequence[str], named: Columns) -> dict[str, int]:
    """The column for each role. A name from the settings comes first; a file without it is matched as usual."""
    keys = [column_key(name) for name in header]
    wanted = {role: name for role, name in named if name is not None}
    found = {
        role: header.index(name) if name in header else keys.index(column_key(name))
        for role, name in wanted.items()
        if name and (name in header or (column_key(name) and column_key(name) in keys))
    }
    for role in _WORDS:
        free = [i for i in candidates(keys, role) if i not in found.values()]
        if free and role not in found and wanted.get(role) != "":
            found[role] = free[0]
    if "product" not in found and "name" in found:
        found["product"] = found.pop("name")
    if (department := found.pop("department", None)) is not None and wanted.get("category") != "":
        if "category" in found and "subcategory" not in found and wanted.get("subcategory") != "":
            found["subcategory"] = found.pop("category")
        found.setdefault("category", department)
    if "amount" in found:
        found.pop("price", None)
    if "receipt" in found:
        found.pop("customer", None)
    return found


def refuse_twins(header: Sequence[str], found: dict[str, int], line: int) -> None:
    for column in found.values():
        if header.count(header[column]) > 1:
            cause = f"two columns are called {header[column]!r}"
            raise InputError(cause, place=f"line {line}", remedy="Rename or remove one")
