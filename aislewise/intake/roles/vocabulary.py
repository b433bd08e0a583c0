"""The words of which headings are made, by what they stand for."""

from functools import cache

from aislewise.tables.table import column_key

_WORDS = {
    # What a column is about.
    "receipt": """receipt basket transaction invoice ticket order check cheque bill cart docket slip tab voucher
        document doc visit trip txn trans tran trx trn tx tid inv ord rcpt chk purchase bon beleg kassenbon rechnung
        transaktion bestell bestellung auftrag warenkorb facture commande panier recu recibo factura transaccion pedido
        orden boleta folio comprobante compra tique scontrino ricevuta transazione ordine fattura talao fatura cupom
        nota transacao transactie factuur bestelling paragon paragonu transakcji zamowienia faktura kvitto kvittering
        kuitti uctenka doklad transaksi struk faktur pesanan fis siparis чек чека заказ заказа 订单 单号 小票 流水 交易
        訂單 伝票 レシート 取引 注文 영수증 주문 거래""",
    "sale": """sale sales selling verkauf verkaufs vente venta venda vendita verkoop sprzedazy penjualan jual satis
        продажи 销售 銷售 売上 판매""",
    "product": """product item sku article goods merchandise dish variant material plu ean gtin upc barcode asin isbn
        prod itm art artikel produkt ware produit producto articulo prodotto articolo produto artigo mercadoria towar
        towaru produktu vare vara tuote zbozi barang produk urun товар товара номенклатура артикул 商品 货品 菜品 产品
        品名 상품""",
    "line": "line row detail entry position pos seq sequence index selection zeile ligne linea riga linha regel",
    "store": """store shop branch outlet site location loc restaurant venue supermarket establishment filiale filial
        markt laden geschaft standort magasin boutique tienda sucursal negozio loja winkel filiaal vestiging sklep
        sklepu butik butikk myymala prodejna toko cabang gerai magaza sube магазин магазина 门店 門市 店铺 店舗 매장
        점포 pointofsale pointdevente puntodeventa puntovendita""",
    "till": """till register terminal checkout lane workstation kasse kassen caisse caja cassa caixa kassa kasa kasy
        pdv pokladna касса レジ""",
    "customer": """customer household member loyalty client user shopper buyer guest cust hshd kunde kunden cliente
        klant klient klienta kund asiakas pelanggan musteri клиент покупатель 会员 顾客 客户 顧客 会員 고객""",
    "subcategory": """subcategory subcat subgroup subclass subcommodity subdepartment subfamily aisle unterkategorie
        untergruppe souscategorie sousfamille subcategoria subfamilia sottocategoria subcategorie subgroep
        podkategoria""",
    "category": """category cat group grp commodity class family kategorie gruppe warengruppe categorie famille
        categoria familia grupo groep kategoria grupa kategori категория группа 类别 分类 品类 分類 カテゴリ 분류""",
    "department": """department dept division section abteilung hauptgruppe rayon departement departamento seccion
        reparto afdeling dzial отдел 部門""",
    # What it says of that.
    "id": """id no nr num nbr number code cd key ref reference identifier uuid guid nummer numero numer nro cod codigo
        codice kod kode nomor kodu номер код 编号 编码 号 番号 コード 번호 코드""",
    "name": """name nm title label description desc descr text bezeichnung libelle designation nom nombre descripcion
        nome descrizione descricao naam omschrijving nazwa navn namn nimi nazev nama adi название наименование 名称 名
        명""",
    "date": """date dt datetime timestamp ts day created placed opened datum tag jour fecha dia data giorno dato dag
        tanggal tgl tarih tarihi дата 日期 日付 日時 일자 날짜""",
    "time": "time tm uhrzeit zeit heure hora ora orario tijd godzina czas waktu saat время 时间 時間 時刻 시간",
    "year": "year yr jahr annee ano anno jaar rok",
    "month": "month monat mois mes mese maand miesiac",
    "quantity": """quantity qty qnty count cnt units pieces pcs menge anzahl stuck quantite qte cantidad cant unidades
        quantita qta quantidade qtd qtde aantal ilosc antal antall maara mnozstvi jumlah kuantitas adet miktar
        количество кол 数量 數量 点数 수량""",
    "price": """price prc rate mrp preis prix precio pvp prezzo preco prijs cena pris hinta harga fiyat fiyati цена 单价
        价格 単価 單價 단가""",
    "amount": """amount amt value val revenue turnover spend spent takings proceeds betrag umsatz wert montant importe
        monto valor importo valore bedrag omzet wartosc kwota belopp belob castka tutar tutari сумма стоимость 金额 金額
        금액""",
    "total": """total tot subtotal sum extended ext final gesamt summe totale totaal summa razem toplam итого 合计 合計
        小计""",
    "unit": "unit each per einzel unitaire unitario unit stuk jednostkowa satuan birim",
    "net": "net nett netto neto liquido",
    "gross": "gross brutto bruto brut list original regular base",
    "status": "status state event statut estado stato situacao статус 状态",
    "type": "type kind typ tipo soort jenis",
    "returned": "return returned refund refunded retoure retour devolucion reso devolucao zwrot retur возврат",
    "voided": "void voided deleted storno storniert",
    "cancelled": "cancel cancelled canceled cancellation annule anulado cancelado annullato geannuleerd",
    "sub": "sub sous unter",
    # What a log may hold besides.
    "tax": "tax taxes vat gst hst mwst ust steuer tva iva btw moms pajak kdv ндс 税",
    "discount": """discount disc coupon promo promotion markdown saving rabatt rabat remise descuento desconto sconto
        korting diskon indirim скидка 折扣 値引""",
    "including": "incl inc including excl ex excluding with without before after pre inkl exkl con sin com sem",
    "payment": "payment pay paid tender method mode cash card change zahlung zahlart paiement pago pagamento",
    "later": """ship shipped shipping shipment delivery delivered freight due update updated modified closed fulfilled
        fulfillment fulfilment sent birth dob expiry expiration joined signup export exported loaded printed""",
    "place": "city town region area place market warehouse depot stadt ort ville ciudad cidade citta kota",
    "cost": "cost costs kosten cout costo custo",
    "address": "address street zip zipcode postal postcode postalcode adresse direccion endereco",
    "other": """cogs margin profit income fee tip gratuity commission duty duties balance outstanding deposit
        staff employee emp cashier clerk server waiter operator seller salesperson rep agent manager kassierer bediener
        verkaufer mitarbeiter vendeur caissier vendedor cajero operador kasir кассир vendor supplier manufacturer brand
        marke marque marca currency zone timezone week weekday weekend dow hour minute quarter season period daypart
        shift age gender sex email phone country territory province billing company note notes
        comment remark reason tags channel source device table seat dining service option modifier modifiers size
        color colour weight uom measure inventory rating score points percent percentage pct reordered segment priority
        url image latitude longitude compare risk holiday""",
    "filler": """the of de del do da di du la le van der at on in is has flag sold ordered purchased bought menu local
        utc business trading retail eur euro usd gbp chf pln sek nok dkk inr rs rp brl unnamed""",
}


@cache
def concepts() -> dict[str, str]:
    """What each word stands for, by its `column_key`."""
    return {column_key(word): concept for concept, words in _WORDS.items() for word in words.split()}
